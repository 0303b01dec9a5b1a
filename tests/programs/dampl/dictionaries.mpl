d = {"z": 1, 3: "three", 0.5: [1, 2]};
d["a"] = {"deep": True};
d["z"] += 1;
print(d); //> {"z": 2, 3: "three", 0.5: [1, 2], "a": {"deep": True}}
print(d[3.0], d[1 / 2][1], d["a"]["deep"], len(d)); //> three 2 True 4
print(has(d, 3), has(d, "3"), keys(remove(d, 0.5))); //> True False ["z", 3, "a"]
print({"a": 1, "b": 0.5}); //> {"a": 1, "b": 0.5}
