include "support/rules.darn";
print(darn_half(9), 7 / 2, 1 < 2); //> 4 3 1
darn_show(); //> true [1, 2] (3, 4)
print(darn_square(12), darn_quarter()); //> 144 0.25
