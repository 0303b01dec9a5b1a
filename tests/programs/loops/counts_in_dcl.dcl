// DCL's comparisons give ints.
//@ explained: `i` is vectorised
double a[100];
for (int i = 0; i < len(a); i++) a[i] = i * 0.5;
print(sum(a)); //> 2475.0
