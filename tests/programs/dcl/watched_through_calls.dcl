int stock = 0;
int shortage() { return wanted() - stock; }
int wanted() { return demand; }
int demand = 0;
int orders = 0 buteverytime (shortage() > 0) { orders++; stock += 2; };
demand = 5;
print(orders, stock); //> 3 6
stock = 0;
print(orders, stock); //> 6 6
