int shared = 0;
int outer = 0 buteverytime (shared != outer) { print("outermost", shared); outer = shared; };
void bump() {
    shared++;
    print("bumped");
}
{
    int seen = 0 buteverytime (shared != seen) { print("block", shared); seen = shared; };
    bump();
    //> outermost 1
    //> bumped
    //> block 1
    shared = 5;
    //> outermost 5
    //> block 5
}
