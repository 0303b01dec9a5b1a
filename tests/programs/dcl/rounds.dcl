int first = 0 buteverytime (first > 0) { print("first", first); first--; };
int second = 0 buteverytime (second > 0) { print("second", second); second--; first += 2; };
int third = 0 buteverytime (third > 0) { print("third"); third = 0; second = 2; };
third = 1;
//> third
//> second 2
//> first 2
//> second 1
//> first 3
//> first 2
//> first 1
