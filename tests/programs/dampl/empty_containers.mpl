groups = {};
for word in ["ant", "bee", "asp"] {
    if not has(groups, word[0]) { groups[word[0]] = []; }
    groups[word[0]][] = word;
}
print(groups); //> {"a": ["ant", "asp"], "b": ["bee"]}
fun pushed(xs, x) { xs[] = x; return xs; }
print(pushed([], 1), pushed([], "s"), pushed(pushed([], 0.5), 2)); //> [1] ["s"] [0.5, 2.0]
