int depth = 4 buteverytime (depth > 9) {
    int excess = depth - 9;
    print(~excess);
};
