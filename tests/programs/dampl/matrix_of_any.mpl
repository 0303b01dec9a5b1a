// One element's type is known only at run time, so these rows are arrays of `any`.
mixed = {"number": 1.5, "word": "x"};
m = [[4.5, mixed["number"]], [0.5, 2.0]];
print(transpose(m)); //> [[4.5, 0.5], [1.5, 2.0]]
print(rows(m), cols(m)); //> 2 2
print(hcat(m, m)); //> [[4.5, 1.5, 4.5, 1.5], [0.5, 2.0, 0.5, 2.0]]
print(vcat(m, [7.0, 8.0])); //> [[4.5, 1.5], [0.5, 2.0], [7.0, 8.0]]
print(sum(m, axis: 0), argmin(m, axis: 1)); //> [5.0, 3.5] [1, 0]
print(transpose([[1, mixed["word"]], [2, 3]])); //> [[1, 2], ["x", 3]]
// Rows of different lengths are still just an array of arrays.
print(append(m, [mixed["word"]])); //> [[4.5, 1.5], [0.5, 2.0], ["x"]]
