xs = [1, "two"];
