d = {1: 2};
print(d[37]); //@ stops here
//! 37
