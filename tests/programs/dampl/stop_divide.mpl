print(4 / len(args())); //@ stops here
//! zero
