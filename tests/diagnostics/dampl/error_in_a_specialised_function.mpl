fun half(x) { return x / 2; }
fun outer(x) { return half(x); }
print(outer(3), outer("three"));
