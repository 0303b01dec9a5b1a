int dial = 5
buteverytime (dial > 9) { print("down"); dial -= 10; }
buteverytime (dial < 0) { print("up"); dial += 10; }
buteverytime (dial == 3) { print("three"); dial = -12; };
dial = 23;
//> down
//> down
//> three
//> up
//> up
print(dial); //> 8
