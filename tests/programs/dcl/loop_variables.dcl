for (int i = 0 buteverytime (i % 3 == 1) { i += 2; }; i < 8; i++) print(i, end: ";");
print(); //> 0;3;6;
for (int pass = 0; pass < 2; pass++) {
    // Each entry to the scope starts with a first check.
    for (int j = 4 buteverytime (j != ~j) { print(~j, j); }; j < 5; j++) { }
}
//> 0 4
//> 4 5
//> 0 4
//> 4 5
