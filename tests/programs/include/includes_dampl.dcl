include "support/rules.mpl";
print(dampl_half(9), 7 / 2, 1 < 2); //> 4.5 3 1
dampl_show(); //> True [1, 2] Pair{1, "b"}
print(dampl_square(100000), dampl_square(0.5)); //> 10000000000 0.25
