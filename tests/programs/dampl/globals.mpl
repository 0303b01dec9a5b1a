limit = 3;
log = [];
tally = {"calls": 0};
fun note(x) { log[] = x * limit; tally["calls"] += 1; }
fun shadow() { limit = "local"; return limit; }
note(1);
saved = log;
note(2);
print(log, saved, tally, shadow(), limit); //> [3, 6] [3] {"calls": 2} local 3
// The argument keeps the value that the global had at the call.
fun overwrite(xs) { log[0] = 0; return xs[0]; }
print(overwrite(log), log); //> 3 [0, 6]
