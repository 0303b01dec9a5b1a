int measure() {
    int depth = 4 buteverytime (depth > 9) { return depth; };
    return 0;
}
