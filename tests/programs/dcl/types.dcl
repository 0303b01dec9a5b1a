int whole; double real; string text; long wide; char letter;
print(whole, real, len(text), wide, int(letter)); //> 0 0.0 0 0 0
float precise = 0.1;
print(precise + 0.2); //> 0.30000000000000004
wide = 2147483647;
wide += 1;
print(wide); //> 2147483648
real = 9;
print(real, int(-2.9)); //> 9.0 -2
char initial(string name) { return name[0]; }
void greet(string name) { print("hello " + initial(name)); }
greet("Uma"); //> hello U
auto inferred = [1.5, 2];
print(inferred); //> [1.5, 2.0]
