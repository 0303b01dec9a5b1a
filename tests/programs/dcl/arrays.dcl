double blank[2];
string words[2] = {"up", "down"};
int[] nothing;
print(blank, words, nothing); //> [0.0, 0.0] ["up", "down"] []
int size = 2;
int sized[size + 1];
sized[2] = 8;
int[] copy = sized;
copy[0] = 1;
print(sized, copy, copy[1:]); //> [0, 0, 8] [1, 0, 8] [0, 8]
// A declared size checks only the first value.
sized = [6];
print(sized * 2); //> [12]
int grid[2][3];
grid[1][2] = 5;
int[][] other = grid;
other[0, 0] = 4;
print(grid, other[0]); //> [[0, 0, 0], [0, 0, 5]] [4, 0, 0]
