// A table in an `any` behaves as it does outside.
tuple Walk{hill, hours};
walks = Walk[];
walks[] = Walk{"Tor", 2};
walks$Hours += 1;
box = {"walks": walks, "n": 1};
box["walks"]$HOURS += 1;
box["walks"]["Hours"][0] += 1;
print(walks[0], box["walks"][0]);    //> Walk{"Tor", 3} Walk{"Tor", 5}
print(sqrt(box["walks"]$hours - 1));    //> [2.0]
print(fill_none({"t": table(x: [1, none]), "n": 1}["t"], 0)$x);    //> [1, 0]
print(rows(box["walks"]), cols(box["walks"]), box["walks"]$hours == 5);    //> 1 2 [True]
shelf = [table(n: [1]), table(n: [2])];
shelf[0]$n = 0.5;
print(shelf[0]$n, shelf[1]$n);    //> [0.5] [2]
