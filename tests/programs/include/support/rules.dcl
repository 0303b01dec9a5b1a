int dcl_level = 0 buteverytime (dcl_level > 10) { print("capped"); dcl_level = 10; };
int dcl_half(int n) { return n / 2; }
void dcl_show() { print(1 < 2, [1, 2]); }
int dcl_raise(int step) { dcl_level += step; return dcl_level; }
