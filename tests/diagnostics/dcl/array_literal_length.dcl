string seasons[4] = ["wet", "dry"];
int pair[2] = {5, 6, 7};
