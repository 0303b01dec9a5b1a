tuple Box{items};
fun spoil(d) { d["box"]$items[0] = -1; return d; }
items = [1, 2];
d = {"box": Box{items}};
twin = d;
twin["box"]$items[] = 3;
print(spoil(d), d, twin, items); //> {"box": Box{[-1, 2]}} {"box": Box{[1, 2]}} {"box": Box{[1, 2, 3]}} [1, 2]
pair = [items, items];
pair[0][0] = 5;
print(pair, items); //> [[5, 2], [1, 2]] [1, 2]
own = {"n": 1};
own["self"] = own;
own["n"] = 2;
print(own); //> {"n": 2, "self": {"n": 1}}
