tuple Pair{left, right};
fun dampl_half(n) { return n / 2; }
fun dampl_show() { print(1 < 2, [1, 2], Pair{1, "b"}); }
fun dampl_square(n) { return n * n; }
