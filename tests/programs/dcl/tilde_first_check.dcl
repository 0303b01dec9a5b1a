int count = 0
buteverytime (count == ~count and count == 0) { print("equal"); }
buteverytime (count != ~count and count == 0) { print("unequal", ~count); }; //> unequal 0
count = count; //> equal
count = 1;
double rate = 0.5 buteverytime (rate > ~rate) { print(~rate, rate); }; //> 0.0 0.5
string name = "Io" buteverytime (~name != name) { print("[" + ~name + "]", name); }; //> [] Io
name += "n"; //> [Io] Ion
