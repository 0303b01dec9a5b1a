include "support/counts.darn";
counts[] = 5;
grid[0][1] += counts[1];
print(counts, grid);    //> [4, 5] [[1, 7], [3, 4]]
