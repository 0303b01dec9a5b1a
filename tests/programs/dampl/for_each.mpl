for x in "añ" { print(x + "!", end: ";"); }
for (x in {"k": 1, 7: 2}) { print(x, end: ";"); }
xs = [1, 2];
for x in xs { xs[] = x * 10; }
print(x, xs); //> a!;ñ!;k;7;2 [1, 2, 10, 20]
