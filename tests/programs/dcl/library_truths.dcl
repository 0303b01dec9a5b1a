// A bool from the library is 1 or 0, in a column, a mask or an `any`.
void show(auto t) {
    print(t.on == 1, t.on != 0, t.on < 1, t.on * 2, -t.on, max(t.on, 0));
    print(t.on[0] == 1, t[1].on + 1, is_in(t.on, [1]), contains(t.on, 0));
    print(filter(t, fill_none(t.on, 1)).id, filter(t, t.id - 1).id, t.on and t.id);
    int first = t.on[0];
    t.on[1] = 1;
    t.on[2:] = first;
    auto g = group_by(t, "id");
    print(first, type_of(t.on), t.on, sum(g.on == 1));
}
int[] levels = [5, 0, 0];
auto known = table(id: [1, 2, 3], on: levels > 2);
known.on[2] = none;
show(known);
show(select(known, names(known)));
//> [1, 0, none] [1, 0, none] [0, 1, none] [2, 0, none] [-1, 0, none] [1, 0, none]
//> 1 1 [1, 0, 0] 1
//> [1, 3] [2, 3] [1, 0, none]
//> 1 bool [1, 1, 1] [1, 1, 1]
//> [1, 0, none] [1, 0, none] [0, 1, none] [2, 0, none] [-1, 0, none] [1, 0, none]
//> 1 1 [1, 0, 0] 1
//> [1, 3] [2, 3] [1, 0, none]
//> 1 bool [1, 1, 1] [1, 1, 1]
print((levels > 2) == [1, 0, 0], (levels > 2) + 1);    //> 1 [2, 1, 1]
print(--3);    //> 3
print(type_of(fill_none(known.on, false)), fill_none(known.on, 5));    //> bool [1, 0, 5]
