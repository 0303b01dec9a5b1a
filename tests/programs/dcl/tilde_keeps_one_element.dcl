// Copying the array at each check would take hours.
int moves = 0;
int wide[2000000] buteverytime (wide[2] > ~wide[2]) { moves++; };
for (int i = 0; i < 2000000; i++) wide[i % 4] += 1;
print(moves); //> 500000
