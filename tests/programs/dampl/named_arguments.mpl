fun pad(text) {
    width = 4;
    if has(_opt, "width") { width = int(_opt["width"]); }
    while len(text) < width { text += "."; }
    return text;
}
fun extras(first) { return _opt; }
print(pad("a"), pad("a", width = 2), pad(width: 3, text = "b")); //> a... a. b..
print(extras(1), extras(z = [1], first = 0, a = 0.5)); //> {} {"z": [1], "a": 0.5}
print("no break", end = "|");
print(""); //> no break|
