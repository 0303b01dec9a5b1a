int open = 0 buteverytime (open) { print("draught"); };
void work() {
    int local = 1;
    local++;
}
open = 1; //> draught
work();
//> draught
//> draught
//> draught
open = 0;
work();
print("shut"); //> shut
