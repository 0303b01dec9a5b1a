print(1 + 2 * 3, 9 - 3 - 1, 6 / 3, 1 / 4, 2 * 0.5, -1.5); //> 7 5 2.0 0.25 1.0 -1.5
print(9 % 4, -9 % 4, 9.75 % 4, -9.75 % 4, 8 % 2.5); //> 1 -1 1 -1 0
//@ warns: unlike-types unlike-types
print(1 < 1.5, 2 >= 3, 2 == 2.0, 1 == "1", 1 != "1"); //> True False True False True
print(not False and False, True or False and False, !True || True); //> False True True
a = b = 4;
a += b; a++;
print(a, b, 2 ^ 40); //> 9 4 1099511627776
