int runs = 0;
int same = 0 buteverytime (same == 1) { runs++; same = 1; };
same = 1;
same = 0;
print(runs); //> 1
int spare = 2;
int restored = 0 buteverytime (restored == 1) {
    print("turn", spare);
    if (spare > 0) { spare--; restored = 5; restored = 1; }
};
restored = 1;
//> turn 2
//> turn 1
//> turn 0
restored = 0;
int[] cells = [0] buteverytime (cells[0] == 1) { print("cell"); cells[0] = 1; };
cells[0] = 1; //> cell
cells[0] = 0;
string word = "" buteverytime (word == "ab") { print("word"); word = word[0:1] + "b"; };
word = "ab"; //> word
