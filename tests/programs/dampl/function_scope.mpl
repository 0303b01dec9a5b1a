for n in [1, 2] { last = n; }
print(last); //> 2
for word in args() { found = word; }
print(found); //@ stops here
//! found
