tuple Link{value, next};
list = none;
for n in [1, 2, 3] { list = Link{n, list}; }
print(list); //> Link{3, Link{2, Link{1, none}}}
total = 0;
while list != none { total = total * 10 + list$value; list = list$next; }
print(total); //> 321
