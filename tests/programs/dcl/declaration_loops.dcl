int halved = 90 while (halved > 10) { halved /= 2; }
int squares = 0 for (int i = 1; i <= 3; i++) { squares += i * i; }
string dots = "" for (len(dots) < 3) { dots += "."; }
print(halved, squares, dots); //> 5 14 ...
