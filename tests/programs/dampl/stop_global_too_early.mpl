fun show() { print(later); } //@ stops here
show(); //! later
later = 1;
