t = read_csv("support/sales.csv");
wide = pivot(t, "shop", "item", "price");
print(names(wide), wide$tea); //> ["shop", "tea", "jam", "oil"] [2.5, 3.0, none]
tall = unpivot(table(id = [1, 2], low = [3, 4], high = [5.5, none]), "id");
print(tall$id, tall$name, tall$value); //> [1, 2, 1, 2] ["low", "low", "high", "high"] [3.0, 4.0, 5.5, none]
