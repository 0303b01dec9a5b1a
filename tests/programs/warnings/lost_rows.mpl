tuple Item{name, price};
items = Item[];
items[] = Item{"pen", 2};
//@ warns: lost-change
for item in items { item$price = item$price * 2; }
dear = Item[];
for item in items { item$price += 1; dear[] = item; }
for last in items { last$price = 0; }
fun distinct_count(seen, words) {
    for word in words { seen[word] = 1; }
    return len(seen);
}
print(items$price, dear$price, last$price, distinct_count({}, ["a", "a"]));    //> [2] [3] 0 1

// A test in a function for several types need hold for only one.
fun is_blank(x) { return x == ""; }
print(is_blank(1), is_blank(""));    //> False True
mixed = {"a": 1, "b": "x"};
for key in mixed { print(mixed[key] == "x"); }    //> False
                                                  //> True
for row in read_csv("support/stock.csv")[0:1] {
    //@ warns: unlike-types
    print(row$count == "3");    //> False
}
