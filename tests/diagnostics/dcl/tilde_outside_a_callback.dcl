int depth = 4;
int change = depth - ~depth;
int earlier(int n) { return ~n; }
