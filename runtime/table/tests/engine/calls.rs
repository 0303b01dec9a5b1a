//! An example of each call, and of what it refuses.

use quintet_io::{from_dave, to_dave};
use quintet_table::{Cell, Column, Error, JoinKind, Statistic, Table};

/// A header and records in DAVE's notation, with a bar for each line break.
fn table(text: &str) -> Table {
    from_dave(&format!("<DAVE>\n{}\n</DAVE>", text.replace('|', "\n")), "test", None, None).unwrap()
}

#[track_caller]
fn assert_table(actual: Result<Table, Error>, expected: &str) {
    assert_eq!(to_dave(&actual.unwrap()).unwrap(), to_dave(&table(expected)).unwrap());
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, expected: &str) {
    let message = result.err().expect("an error").to_string();
    assert!(message.contains(expected), "{message}");
}

fn sales() -> Table {
    table("str shop; str fruit; int sold; | east; fig; 3; | west; fig; ; | east; plum; 5;")
}

#[test]
fn columns_are_chosen_dropped_and_renamed() {
    let first = sales().head(1);
    assert_table(first.select(&["SOLD", "shop"]), "int sold; str shop; | 3; east;");
    assert_table(first.drop(&["shop", "sold"]), "str fruit; | fig;");
    assert_table(first.rename("shop", "s"), "str s; str fruit; int sold; | east; fig; 3;");
    assert_refused(first.select(&["shop", "Shop"]), "`shop` is named twice");
    assert_refused(first.drop(&["frut"]), "did you mean `fruit`?");
    assert_refused(first.rename("shop", "sold"), "already has");
}

#[test]
fn rows_are_chosen() {
    let sold = sales().select(&["sold"]).unwrap();
    assert_table(Ok(sold.tail(2)), "int sold; | ; | 5;");
    assert_eq!((sold.head(9).rows(), sold.tail(9).rows()), (3, 3));
    assert_eq!(sales().drop_none(&["shop"]).unwrap().rows(), 3);
    let sizes = |rows| sold.split(rows).unwrap().iter().map(Table::rows).collect::<Vec<_>>();
    assert_eq!((sizes(2), sizes(i64::MAX)), (vec![2, 1], vec![3]));
    assert_refused(sold.split(0), "at least 1 row");
    assert_refused(sold.filter(&sold.columns()[0]), "the mask must hold bools, not int");
    assert_refused(sold.filter(&Column::from_bools("", [None])), "has 1 row, but the table has 3");
}

#[test]
fn a_seed_fixes_the_sample() {
    let numbers = Table::new(vec![Column::from_ints("n", (0..100).map(Some))]).unwrap();
    assert_table(numbers.sample(4, 7), "int n; | 1; | 37; | 58; | 89;");
    assert_eq!(numbers.sample(101, 7).unwrap().rows(), 100);
}

#[test]
fn one_direction_serves_every_key() {
    let sorted = sales().sort_by(&["shop", "fruit"], &[true]).unwrap();
    assert_table(sorted.select(&["sold"]), "int sold; | ; | 5; | 3;");
    assert_eq!(sales().columns()[2].argsort(true).unwrap(), [2, 0, 1]);
    assert_refused(sales().sort_by(&["shop"], &[true, false]), "2 values for 1 column");
    assert_refused(sales().sort_by(&[], &[]), "at least one column");
}

#[test]
fn a_join_names_its_columns() {
    let left = table("int id; int x; int x_right; | 1; 2; 3;");
    let right = table("int code; int x; str id; | 9; 4; z;");
    assert_table(
        left.join(&right, &["id"], &["code"], JoinKind::Full),
        "int id; int x; int x_right; int x_right_right; str id_right; | 1; 2; 3; ; ; | 9; ; ; 4; z;",
    );
    let join = |names, right_on| left.join(&right, names, right_on, JoinKind::Inner);
    assert_refused(join(&["id"], &[]), "int in the first table");
    assert_refused(join(&["x_right"], &[]), "the second table has no column");
    assert_refused(join(&["id"], &["code", "x"]), "2 names, but the join has 1 key");
    assert_refused("outer".parse::<JoinKind>(), "full");
}

#[test]
fn a_join_too_large_to_number_is_refused() {
    let same = Table::new(vec![Column::from_ints("key", vec![Some(1); 70_000])]).unwrap();
    assert_refused(same.join(&same, &["key"], &[], JoinKind::Inner), "4900000000 rows");
}

#[test]
fn concat_stacks_by_name() {
    let (ints, texts) = (table("int x; | 1;"), table("str x; | a;"));
    let floats = table("bool y; float x; | true; 2.5;");
    assert_table(Table::concat(&[&ints, &floats]), "float x; bool y; | 1; ; | 2.5; true;");
    assert_table(Table::concat(&[&table("float x; | ;"), &ints]), "int x; | ; | 1;");
    assert_refused(
        Table::concat(&[&ints, &texts]),
        "`x`, which is int in table 1 but str in table 2",
    );
    let mixed =
        Table::new(vec![Column::from_cells("x", [Cell::Bool(true), Cell::Int(2)])]).unwrap();
    let stacked = Table::concat(&[&ints, &texts, &mixed]).unwrap();
    let expected = [Cell::Int(1), Cell::Text("a"), Cell::Bool(true), Cell::Int(2)];
    assert!(stacked.columns()[0].cells().eq(expected));
}

#[test]
fn a_mixed_column_is_a_key_but_has_no_order() {
    let cells = [Cell::Int(1), Cell::Text("1"), Cell::Float(1.0), Cell::None, Cell::Bool(true)];
    let mixed = Table::new(vec![Column::from_cells("x", cells)]).unwrap();
    let groups = mixed.group_by(&["x"]).unwrap();
    assert_eq!(groups.numbers(), [0, 1, 0, 2, 3]);
    assert_eq!(mixed.join(&table("int x; | 1;"), &["x"], &[], JoinKind::Semi).unwrap().rows(), 2);
    assert_refused(mixed.sort_by(&["x"], &[]), "cannot order column `x`");
    assert_refused(groups.aggregate(&mixed.columns()[0], Statistic::Sum), "not numbers");
    assert_refused(to_dave(&mixed), "cannot save column `x`");
    assert_eq!(groups.part(0).sort_by(&["x"], &[]).unwrap().rows(), 2);
}

#[test]
fn pivot_and_unpivot_turn_a_table() {
    let wide = sales().pivot(&["shop"], "fruit", "sold");
    assert_table(wide.clone(), "str shop; int fig; int plum; | east; 3; 5; | west; ; ;");
    assert_table(
        wide.unwrap().unpivot(&["shop"]),
        "str shop; str name; int value; | east; fig; 3; | west; fig; ; | east; plum; 5; | west; plum; ;",
    );
    let twice = Table::concat(&[&sales(), &sales()]).unwrap();
    assert_refused(
        twice.pivot(&["shop"], "fruit", "sold"),
        "rows 0 and 3 both have `shop` = \"east\" and `fruit` = \"fig\"",
    );
    assert_refused(sales().unpivot(&["shop"]), "`fruit`, which is str, together with `sold`");
    assert_refused(table("int name; int x;").unpivot(&["name"]), "rename the kept one");
}

#[test]
fn validate_counts_false_and_none() {
    let rules = [
        sales().columns()[1].is_unique().unwrap(),
        Column::from_bools("gap", [Some(true), None, Some(true)]),
        Column::from_bools("fine", [Some(true); 3]),
    ];
    assert_table(
        sales().validate(&rules),
        "str rule; int failed; int first_row; | fruit; 2; 0; | gap; 1; 1; | fine; 0; ;",
    );
    assert_refused(sales().validate(&sales().columns()[..1]), "the rule `shop` must hold bools");
}

#[test]
fn describe_has_a_row_for_each_column() {
    assert_table(
        table("str s; int n; | a; 1; | b; ; | ; 5; | ; 3;").describe(),
        "str column; int count; int missing; float mean; float stddev; float min; float q1; \
         float median; float q3; float max; | s; 2; 2; ;;;;;;; | n; 3; 1; 3; 2; 1; 2; 3; 4; 5;",
    );
}

#[test]
fn a_summary_has_one_value_for_each_group() {
    let (table, groups) = (sales(), sales().group_by(&["shop"]).unwrap());
    let (fruit, sold) = (&table.columns()[1], &table.columns()[2]);
    assert_table(
        groups.summarize(&[groups.sizes(), groups.aggregate(sold, Statistic::Sum).unwrap()]),
        "str shop; int count; int sold; | east; 2; 8; | west; 1; 0;",
    );
    assert_refused(groups.summarize(std::slice::from_ref(sold)), "3 values for 2 groups");
    assert_refused(groups.aggregate(fruit, Statistic::Mean), "`fruit` holds text");
    assert_refused(groups.aggregate(sold, Statistic::Quantile(2.0)), "from 0 to 1");
    assert_refused(groups.correlation(sold, &sold.slice(0..1)), "has 1 row");
    assert!(!groups.same_as(&table.group_by(&["fruit"]).unwrap()));
}
