tuple Bird{name, grams};
wren = Bird{"wren", 9};
print(wren$gram);
owl = Bird{"owl"};
