nests = table(eggs = [2, 3]);
print(filter(nests, eggs = 2), filter(nests, eggs > 2));
print(sort_by(nests, "eggs", ascending = False), true);
