include "support/scale.jme";
print(scale("wide"));
