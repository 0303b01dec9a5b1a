int mark = 0 buteverytime (mark != 0) { print("mark", mark); mark = 0; };
if ((mark = 1) > 0) {
    print("in the branch"); //> in the branch
    //> mark 1
}
int set(int n) { return mark = n; }
print(set(2), set(3)); //> 2 3
//> mark 3
while (mark++ < 2) { }
int unrelated; //> mark 3
