long total = 0;
int left = 100000000 buteverytime (left > 0) { total += left; left--; };
print(left, total); //> 0 5000000050000000
