// A guarded division is tested in each vector.
//@ explained: `i` is vectorised
x = range(1.0, 101.0);
y = x - 78;
for i in range(len(x)) { x[i] = x[i] / y[i]; } //@ stops here
//! division by zero: 78.0 / 0
print(x);
