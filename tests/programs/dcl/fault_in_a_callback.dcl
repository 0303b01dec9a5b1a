int parts = 2 buteverytime (parts != ~parts) {
    print(12 / parts); //@ stops here
}; //> 6
parts = 0;
//! zero
