for (int i = 0; i < 3; i++) {
    string note = "turn " + i buteverytime (len(note) > 0) { print(note); };
    if (i == 0) continue;
    if (i == 1) break;
}
//> turn 0
//> turn 1
print("after the loop"); //> after the loop
int leave() {
    int[] held = [1] buteverytime (held == ~held) { print("held"); };
    while (1) {
        int inner = 1 buteverytime (inner) { print("inner"); };
        return inner;
    }
    return 0;
}
print(leave());
//> held
//> inner
//> 1
print("after the call"); //> after the call
