d = {1: "b", 3.0: "d"};
d[] = "a";
d[] = "c";
d[] = "e";
print(d[0], d[2], d[4], values(d)); //> a c e ["b", "d", "a", "c", "e"]
d = remove(d, 2);
d[] = "again";
print(d[2], len(d)); //> again 5
