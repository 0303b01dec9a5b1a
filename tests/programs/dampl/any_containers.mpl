fun size(x) { return len(x); }
d = {"list": [1, 2], "map": {"k": 1}, "text": "héj", "n": 5};
d["list"][] = 3;
d["list"][0] = 9;
d["map"]["j"] = 2;
print(size(d["list"]), size(d["map"]), size(d["text"]), d["text"][1]); //> 3 2 3 é
for name in ["list", "map", "text"] { for x in d[name] { print(x, end: ";"); } }
print(d["n"] == "5", d["n"] == 5); //> 9;2;3;k;j;h;é;j;False True
