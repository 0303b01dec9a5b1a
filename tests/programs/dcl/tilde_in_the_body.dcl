int step = 0 buteverytime (step != ~step) {
    if (step % 3 != 0) step++;
    print(~step, step);
}; //> 0 0
step = 1;
//> 0 2
//> 1 3
//> 2 3
int other = 10;
// Every check captures `other`, whether or not the body runs.
int ask = 0 buteverytime (ask) { print(~other, other); ask = 0; };
other = 20;
other = 30;
ask = other = 40; //> 30 40
