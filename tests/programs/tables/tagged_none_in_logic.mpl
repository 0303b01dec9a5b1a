// With an array in an `any` somewhere, a comparison of tagged values gives an `any` too.
mixed = {0: none, 1: [1, 2], 2: True};
print(True and mixed[0] < 1, False or mixed[0] < 1);    //> none none
print(mixed[0] and False, mixed[0] or True);            //> False True
print(mixed[2] and mixed[0], mixed[0] or mixed[0]);     //> none none
if True and mixed[0] < 1 { print("yes"); } else { print("no"); }    //> no
