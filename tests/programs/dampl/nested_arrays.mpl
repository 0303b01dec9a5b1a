grid = [[1, 2], [3, 4]];
print(grid[1][0], grid[0, 1], transpose(grid)); //> 3 2 [[1, 3], [2, 4]]
grid[] = [5];
grid[0] = [7, 8, 9];
grid[1][] = 6;
print(grid, len(grid), len(grid[2])); //> [[7, 8, 9], [3, 4, 6], [5]] 3 1
built = [];
for i in range(0, 2) {
    built[] = [];
    for j in range(0, 3) { built[i][] = i * 3 + j; }
}
print(built, transpose(built)); //> [[0, 1, 2], [3, 4, 5]] [[0, 3], [1, 4], [2, 5]]
print([[1], [2, 3]], [["a"], ["b"]]); //> [[1], [2, 3]] [["a"], ["b"]]
