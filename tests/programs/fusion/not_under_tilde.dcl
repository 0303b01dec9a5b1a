// The fault of a `~e` that is never read is dropped, each time.
//@ not explained: fused
//@ exits early
int[] xs = range(200000);
long squares() { return sum(xs * xs); }
int step = 0 buteverytime (step > 5 && ~squares() > 0) { print("never"); };
step = 1;
step = 2;
print(step); //> 2
