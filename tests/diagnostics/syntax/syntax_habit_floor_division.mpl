n = 9;
half = n // 2;
print(half);
d = {};
d["a"] = d.get("a", 0) + 1;
total = 5 // the start
print(total);
