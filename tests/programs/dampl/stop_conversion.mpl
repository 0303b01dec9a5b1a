print(int("a dozen")); //@ stops here
//! a dozen
