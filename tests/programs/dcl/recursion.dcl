void descend(int depth) {
    int mine = depth * 10 buteverytime (mine != ~mine) { print(depth, ~mine, mine); };
    if (depth < 2) descend(depth + 1);
    mine++;
}
descend(1);
//> 1 0 10
//> 2 0 20
//> 2 20 21
//> 1 10 11
// A callback may call the function that it belongs to.
void nest(int depth) {
    int todo = depth buteverytime (todo > 0) { todo = 0; nest(depth - 1); print("back in", depth); };
}
nest(2);
//> back in 1
//> back in 2
