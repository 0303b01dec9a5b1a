print("root"); //> root
include "support/inner/first.mpl";
//> second
//> first
include "support/second.jme";
include "support/inner/../inner/first.mpl";
print("done"); //> done
