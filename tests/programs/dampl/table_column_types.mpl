tuple Cell{number, anything};
cells = Cell[];
cells[] = Cell{1, 1};
cells[] = Cell{2.5, "two"};
print(cells$number, cells$anything, cells[0]$anything + 1); //> [1.0, 2.5] [1, "two"] 2
partial = Cell;
partial$number = 4;
cells[] = partial;
print(cells[2]); //> Cell{4.0, none}
