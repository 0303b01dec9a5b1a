include "support/rules.darn";
m = [[1.0, 2.0], [3.0, 4.0]];
print(darn_cleared(m), m); //> [[0.0, 2.0], [3.0, 4.0]] [[1.0, 2.0], [3.0, 4.0]]
print(darn_square_matrix([[1, 1], [0, 1]])); //> [[1.0, 2.0], [0.0, 1.0]]
blank = zeros(2, 2);
blank[1][1] = 3;
print(darn_square_matrix(blank)); //> [[0.0, 0.0], [0.0, 9.0]]
built = [];
built[] = [2.0];
print(darn_square_matrix(built)); //> [[4.0]]
