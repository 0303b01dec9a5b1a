auto t = read_csv("sales.csv", schema: "str shop; int units");
print(sort_by(t, "shpo"));
