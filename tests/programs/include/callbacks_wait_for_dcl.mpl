include "support/rules.dcl";
dcl_level = 50;
print(dcl_level); //> 50
print(dcl_raise(0));
//> capped
//> 10
