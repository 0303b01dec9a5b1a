mixed = {"list": ["x", "y"], "whole": 3};
print(-mixed["list"]); //@ stops here
//! `-` cannot be used on
