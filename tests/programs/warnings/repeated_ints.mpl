//@ warns: foreign-syntax
print([2] * 3);              //> [6]
print(int(zeros(3)) + 2);    //> [2, 2, 2]
