for (int i = 0 buteverytime (i == 2) { break; }; i < 5; i++) print(i);
