tuple Bird{name, grams};
wren = Bird;
print(wren, wren$grams == none); //> Bird{none, none} True
wren$name = "wren";
wren$grams = 9;
wren$grams += 1;
odd = Bird{0.5, [1, 2]};
print(wren, odd, odd$grams[1], Bird{"owl", 300}$name); //> Bird{"wren", 10} Bird{0.5, [1, 2]} 2 owl
tuple Nest{owner, eggs};
nest = Nest{Bird{"tit", 11}, 6};
nest$owner$grams = 12;
print(nest, nest.eggs, nest$owner == Bird{"tit", 12}); //> Nest{Bird{"tit", 12}, 6} 6 True
flock = [Bird{"jay", 160}, Bird{"rook", 310}];
flock[1]$grams = 320;
print(flock[1], len(flock)); //> Bird{"rook", 320} 2
