// A column of floats stays one when only its nones are left, whether or not the compiler knows it.
known = table(depth: [0.5, none]);
dynamic = select(known, "dep" + "th");
known = tail(known, 1);
dynamic = tail(dynamic, 1);
known[0]$depth = 2;
dynamic[0]$depth = 2;
print(known[0]$depth, dynamic[0]$depth);    //> 2.0 2.0

// One that never had a value takes the type of its first.
dynamic$blank = none;
dynamic[0]$blank = 2;
print(dynamic[0]$blank);    //> 2
