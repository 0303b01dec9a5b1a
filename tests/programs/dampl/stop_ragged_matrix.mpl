grid = [[1, 2], [3, 4]];
grid[1][] = 5;
print(transpose(grid)); //@ stops here
