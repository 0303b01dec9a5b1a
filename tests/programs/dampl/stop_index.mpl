xs = [1];
xs[23] = 2; //@ stops here
//! 23
