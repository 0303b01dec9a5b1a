include "support/rules.jme";
print(jme_half(9), 7 / 2, 1 < 2); //> 4.5 3.5 True
jme_show(); //> true {1, 2} {"k" => null}
print(jme_square(100000), jme_square(0.5)); //> 10000000000 0.25
