int apples = 4
int pears = apples
    + 3
++apples
print(apples, pears) //> 5 7
--pears
butthistime (pears == 6) { print("six") } //> six
int twice(int n) { return n * 2 }
int seen = 0 buteverytime (seen == 1) { print("seen"); seen = 2 }
seen = 1 //> seen
print(twice(seen)) //> 4
