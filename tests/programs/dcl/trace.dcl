int debt = 0 buteverytime (debt > 0) { debt--; };
debt = 1;
int half(int n) { return n / 2; }
buteverytime (n < 0) { return 0; }
print(half(-4), debt); //> 0 0
//@ flags: --trace-callbacks
//! trace: debt > 0 (trace.dcl:1:14) fires after debt = 1 (trace.dcl:2:1)
//! trace: n < 0 (trace.dcl:4:1) fires on entry to half
