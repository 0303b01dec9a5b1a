int doubled(int n) {
    int result = n * 2;
    return result;
}
buteverytime (result > 100) { return 100; }
