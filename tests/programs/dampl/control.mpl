for n in [1, 5, 9] {
    if n < 3 { print("low"); } else if n < 7 { print("middle"); } else { print("high"); }
}
//> low
//> middle
//> high
going = True; total = 0; i = 0;
while going {
    i++;
    if i == 2 { continue; }
    if i == 5 { break; }
    total += i;
}
for (j = 0; j < 3; j++) { total += 10; }
for j = 0; j < 2; j++ { total += 100; }
print(total, j); //> 238 2
