int[] queue = [1];
int at = 0;
int show = 0 buteverytime (show) {
    print("reading");
    print(~queue[at]); //@ stops here
    show = 0;
};
at = 17;
print("unread"); //> unread
show = (at = 0) + 1; //> reading
//! 17
