t = read_csv("support/sales.csv");
g = group_by(t, "shop");
for row in summarize(g, n = count(g), takings = sum(g$units * g$price), first = min(g$item)) {
    print(row$shop, row$n, row$takings, row$first);
}
//> north 2 18.0 jam
//> south 2 8.0 oil
//> east 1 21.0 jam
print(len(group_by(t, "shop", "item"))); //> 5
