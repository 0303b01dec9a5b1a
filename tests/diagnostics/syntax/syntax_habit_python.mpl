stock = {"pears": 4};
int count = 0;
def total(xs):
    sum = 0
    return sum
print(total([1]));
print("figs" in stock);
for fruit, n in stock.items() { print(fruit, n); }
if count > 0:
    print(count)
else:
    print("none");
if count > 0 print(count);
del stock["pears"];
prices = {"pears" => 2};
pair = (1, 2);
note = """two
lines""";
print "done";
