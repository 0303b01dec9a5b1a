int depth = 4 buteverytime (depth > 9) {
    int inner = 0 buteverytime (inner > 0) { inner = 0; };
};
