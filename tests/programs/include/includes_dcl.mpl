include "support/rules.dcl";
print(dcl_half(9), 7 / 2, 1 < 2); //> 4 3.5 True
dcl_show(); //> 1 [1, 2]
print(dcl_raise(4)); //> 4
print(dcl_raise(40));
//> capped
//> 10
