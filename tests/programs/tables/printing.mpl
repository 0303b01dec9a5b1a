print(table(ok = [True, False], x = [0.5, 10.25]));
//> ok         x
//> bool   float
//> True     0.5
//> False  10.25
