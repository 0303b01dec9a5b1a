xs = [];
print(xs, len(xs)); //> [] 0
for n in range(1, 6) { xs[] = n * 3; }
print(xs[0], xs[1:3], xs[:2], xs[3:], xs[4:50]); //> 3 [6, 9] [3, 6] [12, 15] [15]
xs[0] = 1;
xs[1:3] = [0, 0];
xs[] = xs[4];
print(xs, xs > 1); //> [1, 0, 0, 12, 15, 15] [False, False, False, True, True, True]
print([1, 0.5], ["a", "b"], [2, 4] / 2, [1, 2] < [1, 3]); //> [1.0, 0.5] ["a", "b"] [1.0, 2.0] True
mixed = [1];
mixed[] = 2.5;
print(mixed); //> [1.0, 2.5]
