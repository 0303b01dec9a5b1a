int told(int n) { print("told", n); return n; }
print(told(1) butthistime (told(9)) told(2));
//> told 9
//> told 2
//> 2
print(told(1) butthistime (0) told(2));
//> told 1
//> 1
print(1 butthistime (1) 2 butthistime (1) 3); //> 3
print(1 butthistime (1) 2 butthistime (0) 3); //> 2
int chosen;
chosen = 1 + 1 butthistime (chosen == 0) 10 + 10;
print(chosen, 1 butthistime (0) 2.5, "few" butthistime (chosen > 9) "many"); //> 20 1.0 many
