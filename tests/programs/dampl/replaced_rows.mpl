// A matrix whose rows have been replaced is still a matrix to the statistics, and to a block.
m = [[1, 2], [3, 4]];
m[1] = [5, 0];
print(min(m), max(m), count(m), sum(m), argmax(m), mode(m)); //> 0 5 4 8 2 0
d = {"a": 1, "b": 2.5};
n = [[1.5, 2.5], [3.5, d["b"]]];
n[:, 0] = [d["a"], d["b"]];
print(n[0][0] == 1, n[1][0], n[0][1]); //> True 2.5 2.5
