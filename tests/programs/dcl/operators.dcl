double share = 17 / 5;
print(share, 17 / 5.0, -17 / 5, -17 % 5); //> 3.0 3.4 -3 -2
print(2 + 3 * 4, (2 + 3) * 4, -2 ^ 2, 2 ^ 3 ^ 2, 5--2); //> 14 20 -4 512 7
print(4 > 3, 4 <= 3, (4 > 3) + (2 != 1), 1 < 2 == 1); //> 1 0 2 1
print(not 0 + 1, not 7, !-3, 5 and 2, 0 or 0, 1 or 0 and 0); //> 2 0 0 1 0 1
string joined = "ab" + "c";
int[] pair = [1, 2];
//@ warns: unlike-types
print(joined == "abc", pair == [1, 2], 2 == 2.0, joined == 3); //> 1 1 1 0
print("x" + 1 + 2, "y" + 0.5 + 'z'); //> x12 y0.5z
int noisy() { print("evaluated"); return 1; }
print(0 and noisy(), 1 or noisy()); //> 0 1
