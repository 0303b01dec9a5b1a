// Each dispatch has a loop for its rounds, which is not the user's.
//@ explained: it can set off a callback
//@ not explained: its condition is not
//@ not explained: dispatches_are_not_explained.dcl:7:1
int total = 0;
int x = 0 buteverytime (x > 3) { total = total + 1; x = 0; }
x = 5;
for (int i = 0; i < 100; i++) x = x + 1;
print(total); //> 26
