int buteverytime = 1;
