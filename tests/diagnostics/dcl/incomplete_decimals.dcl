double half = .5;
double five = 5.;
