mixed = {"list": [1.5, 0.0], "word": "x", "grid": [[1, 2], [3, 4]], "zero": 0.0, "whole": 3};
print(-mixed["list"]); //> [-1.5, -0.0]
print(-mixed["grid"]); //> [[-1, -2], [-3, -4]]
print(-mixed["zero"], -mixed["whole"]); //> -0.0 -3
print(-mixed["word"]); //@ stops here
//! `-` cannot be used on
