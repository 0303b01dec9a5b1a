fun dive(n) { if n < 0 { return 0; } return dive(n + 1) % 7 + dive(n + 2); } //@ stops here
print(dive(len(args()))); //! stack
