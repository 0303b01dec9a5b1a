int x = 5;
//@ warns: foreign-syntax
print(1 <= x <= 3, (1 <= x) <= 3, 1 <= x and x <= 3);    //> 1 1 0
//@ warns: foreign-syntax
if (x = 4) print("set");    //> set
//@ warns: foreign-syntax
print(x == 1 or 2);    //> 1
//@ warns: foreign-syntax foreign-syntax
print("%d of {y}", "{x}", "100%", x);    //> %d of {y} {x} 100% 4
//@ warns: foreign-syntax
print([0] * x, len(zeros(x)));    //> [0] 4
//@ warns: foreign-syntax
print(contains("a1", "[0-9]"), contains("a.", "."), matches("a1", "[0-9]"));    //> 0 1 1
//@ warns: comment-division
int half = x // 2;
//@ warns: foreign-syntax
if (x > 9); { print("big"); }    //> big
