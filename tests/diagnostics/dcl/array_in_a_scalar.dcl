double heights = [1.7, 1.8];
