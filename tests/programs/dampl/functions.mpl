print(add(1, 2), add(1, 0.5), add("a", "b"), add([1], [2])); //> 3 1.5 ab [3]
fun add(left, right) { return left + right; }
fun quiet() { }
fun first_even(xs) { for x in xs { if x % 2 == 0 { return x; } } }
print(quiet(), first_even([1, 4]), first_even([1])); //> none 4 none
add = add(right = "b", left: "a");
print(add); //> ab
