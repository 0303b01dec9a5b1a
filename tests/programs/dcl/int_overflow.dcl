int near = 2147483646;
near++;
print(near); //> 2147483647
near++; //@ stops here
//! overflow
