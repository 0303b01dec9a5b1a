fun average(xs) { total = 0; for x in xs { total += x; } total /= len(xs); return total; }
print(average([1, 2]), average([0.5, 1.0])); //> 1.5 0.75
level = 8;
while level > 1 { print(level, end: " "); level = level / 4; }
print(level); //> 8.0 2.0 0.5
