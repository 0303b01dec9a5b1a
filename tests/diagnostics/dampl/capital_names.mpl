Total = 1;
fun Shout() { print("hey"); }
