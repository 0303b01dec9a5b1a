int always = 1 buteverytime (always) print("*", end: "");
always = 0;
print(); //> *
int three() { return 3; }
// The assignment, the loop's start, two bodies and two steps; no condition, return or block end.
always = 1;
for (int i = 0; i < 2; i++) { three(); }
if (three()) { }
while (0) { }
always = 0;
print(); //> ******
