auto t = read_csv("support/sales.csv", schema: "str item; int units");
auto g = group_by(t, "item");
auto s = sort_by(summarize(g, units: sum(g.units)), "units", descending: true);
print(s.item, s.units); //> ["jam", "tea", "oil"] [8, 4, 1]
print(filter(t, t.units > 3).item, is_unique(t.item)); //> ["tea", "jam"] [0, 0, 0, 0, 1]
