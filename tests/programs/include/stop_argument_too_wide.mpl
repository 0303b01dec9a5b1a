include "support/rules.darn";
print(darn_half(5000000000 + len(args()))); //@ stops here
//! 5000000000
