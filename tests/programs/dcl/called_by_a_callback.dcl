int echo = 0 buteverytime (echo) { print("echo"); echo = 0; };
int helper(int n) {
    echo = 1;
    int own = n buteverytime (own > 0) { print("own", own); own--; };
    print("helper ends");
    return n;
}
buteverytime (n < 0) { print("guarded"); }
int go = 0 buteverytime (go) { go = 0; helper(-1); helper(2); print("body ends"); };
go = 1;
//> guarded
//> own 2
//> own 1
//> helper ends
//> body ends
//> echo
helper(0);
//> echo
//> helper ends
