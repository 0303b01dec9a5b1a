int halt = 0;
int heat = 0 buteverytime (heat > 2) { heat = 0; halt = 1; };
void warm() { heat++; print("warmed"); }
int run() {
    string held = "run " + heat;
    while (1) warm();
    return len(held);
}
buteverytime (halt) { print("halted"); return 7; }
print(run());
//> warmed
//> warmed
//> warmed
//> halted
//> 7
int drain(int level) {
    level -= 1;
    level -= 5;
    print("never");
    return 0;
}
buteverytime (~level - level > 2) { return ~level; }
print(drain(10), drain(3)); //> 9 2
