int laps = 0;
//@ warns: lost-change
int metres = 0 buteverytime (metres >= 400) { metres = 0; int laps = laps + 1; };
metres = 400;
print(laps);    //> 0

// A copy that is read is meant as one.
if (laps == 0) {
    int laps = laps + 2;
    print(laps);    //> 2
}
