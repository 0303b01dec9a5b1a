double missing = 0.0 / 0.0;
// The same NaN again is no change, though it is unequal to itself.
double reading = 1.0 buteverytime (reading != reading) { print("NaN"); reading = missing; };
reading = missing; //> NaN
reading = 1.0;
// The other zero is a change, though the two are equal.
double level = 1.0 buteverytime (level == 0.0) { print(level); level = -0.0; };
level = 0.0;
//> 0.0
//> -0.0
