print(4.5 % float(len(args()))); //@ stops here
//! zero
