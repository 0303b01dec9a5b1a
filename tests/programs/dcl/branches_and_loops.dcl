butthistime (-3) print("non-zero"); otherwise print("zero"); //> non-zero
butthistime (1) butthistime (0) print("inner"); otherwise print("nearest"); //> nearest
if (0) { print("a"); } else butthistime (0) { print("b"); } otherwise { print("c"); } //> c
int total;
for (int i = 0; i < 9; i += 1) {
    if (i % 2) continue;
    if (i > 6) break;
    total += i;
}
print(total); //> 12
while (total) total -= 4;
for (n in [3, 4]) total += n;
print(total); //> 7
