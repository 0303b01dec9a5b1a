// A loop that writes nothing watched gets a copy in which no dispatch is left.
int alarm = 0 buteverytime (alarm > 0) { print("alarm"); alarm = 0; };
long total = 0;
for (int i = 0; i < 1000; i++) total += i;
alarm = 1; //> alarm
print(total); //> 499500
