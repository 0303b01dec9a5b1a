include "../second.jme";
print("first");
