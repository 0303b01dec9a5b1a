int whole = 2.5;
string text = "on" buteverytime (text) { print(text); };
