fun ordered(xs) {
    if len(xs) < 2 { return xs; }
    low = []; high = [];
    for x in xs[1:] { if x < xs[0] { low[] = x; } else { high[] = x; } }
    result = ordered(low);
    result[] = xs[0];
    for x in ordered(high) { result[] = x; }
    return result;
}
fun ping(n) { if n == 0 { return 0; } return 1 + pong(n - 1); }
fun pong(n) { if n == 0 { return 0; } return 0.5 + ping(n - 1); }
print(ordered([3, 1, 2]), ordered(["b", "c", "a"]), ping(3)); //> [1, 2, 3] ["a", "b", "c"] 2.5
