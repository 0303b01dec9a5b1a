d = {"name": "x", "sizes": [1, 2], "one": 1};
print(d["sizes"] + [10, 20], d["one"] + [10, 20]); //> [11, 22] [11, 21]
print([10, 20] * d["sizes"]); //> [10, 40]
print(d["sizes"] == [1, 2], d["sizes"] != [1, 2], d["sizes"] < [1, 3]); //> True False True
print(d["one"] == [1, 2]); //> [True, False]
if d["sizes"] == [1, 2] { print("same"); } //> same
if d["one"] == [1, 1] { print("all"); } //> all
if d["one"] != [1, 2] { print("some"); } //> some
print(filter([1, 2], [1, 2] > d["one"])); //> [2]
