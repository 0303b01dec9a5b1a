g = group_by(table(shop = ["north"], units = [4]), "shop");
print(summarize(g, total = sum(g$units))$totl);
