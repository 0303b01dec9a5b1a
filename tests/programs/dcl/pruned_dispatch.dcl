// A busy callback is checked where it stands, and an idle one is not checked at all.
int alarm = 0 buteverytime (alarm > 0) { print("alarm"); alarm = 0; };
int level = 0 buteverytime (level > 99) { level -= 100; };
for (int i = 0; i < 1000; i++) level += 7;
alarm = 1; //> alarm
print(level); //> 0
//@ ir has: = call check.
//@ ir has: = reload @level
