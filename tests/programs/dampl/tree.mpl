fun insert(node, n) {
    if node == none { return {"n": n, "low": none, "high": none}; }
    side = "high";
    if n < node["n"] { side = "low"; }
    node[side] = insert(node[side], n);
    return node;
}
fun walk(node) {
    if node == none { return ""; }
    return walk(node["low"]) + str(node["n"]) + walk(node["high"]);
}
root = none;
for n in [4, 2, 6, 3] { root = insert(root, n); }
print(walk(insert(root, 5)), walk(root)); //> 23456 2346
