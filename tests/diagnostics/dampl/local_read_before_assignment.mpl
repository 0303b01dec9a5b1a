calls = 0;
fun note() { calls = calls + 1; }
note();
