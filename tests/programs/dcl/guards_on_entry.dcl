int divisor(int a, int b) { return divisor(b, a % b); }
buteverytime (a < 0) { return divisor(-a, b); }
buteverytime (b == 0) { return a; }
print(divisor(-84, 36), divisor(-5, 0)); //> 12 5

string text(int n) { return "text"; } buteverytime (n) { }
double real(int n) { return 1.5; } buteverytime (n) { }
int[] list(int n) { return [1]; } buteverytime (n) { }
void act(int n) { print("acted"); } buteverytime (n) { print("refused"); }
print(len(text(1)), real(1), list(1), list(0)); //> 0 0.0 [] [1]
act(1); //> refused
