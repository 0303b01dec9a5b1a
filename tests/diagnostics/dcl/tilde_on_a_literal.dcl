int depth = 4 buteverytime (depth != ~3) { print(depth); };
