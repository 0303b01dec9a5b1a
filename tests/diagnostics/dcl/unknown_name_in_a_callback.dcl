int depth = 4 buteverytime (depth > deepst) { depth = 0; };
int deepest = 9;
