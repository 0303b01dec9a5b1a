fun roots() { return sqrt(_opt["of"]); }
print(roots(of = [1, 4]));    //> [1.0, 2.0]
