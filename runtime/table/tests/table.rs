//! Columns and tables made in memory.

use quintet_table::*;

const SPELLING: Spelling = Spelling { truth: ["False", "True"], none: "null" };

fn towns() -> Table {
    Table::new(vec![
        Column::from_texts("town", [Some("東京"), Some("a\tb"), None]),
        Column::from_ints("people", [Some(14), None, Some(-3)]),
        Column::from_floats("area", [Some(2.0), Some(1e21), Some(0.5)]),
        Column::from_bools("port", [Some(true), Some(false), Some(true)]),
    ])
    .unwrap()
}

fn column_error(table: &Table, name: &str) -> String {
    table.column(name).unwrap_err().to_string()
}

#[test]
fn columns_cross_threads() {
    fn assert_shareable<T: Send + Sync>() {}
    assert_shareable::<Table>();
}

#[test]
fn none_is_a_clear_bit_over_zero() {
    let column = Column::from_ints("n", (0..130).map(|n| (n != 64).then_some(n)));
    let validity = column.validity().unwrap();
    assert_eq!([63, 64, 129, 130].map(|row| validity.get(row)), [true, false, true, false]);
    assert!(matches!(column.values(), Values::Int(values) if values[64] == 0));
    assert_eq!(column.none_count(), 1);
    assert!(column.slice(65..130).validity().is_none());
}

#[test]
fn selections_stay_within_the_column() {
    for repeats in [1, 5] {
        let column = Column::from_texts("t", [Some("a"), None, Some("b")].repeat(repeats));
        let (inside, outside) = (column.take(&[2, 1, 2]), column.take(&[99, 0]));
        assert!(inside.cells().eq([Cell::Text("b"), Cell::None, Cell::Text("b")]));
        assert!(outside.cells().eq([Cell::None, Cell::Text("a")]));
        assert_eq!(column.slice(1..99).len(), 3 * repeats - 1);
        assert!(column.slice(50..99).is_empty());
    }
}

#[test]
fn a_table_needs_equal_lengths_and_distinct_names() {
    let column = Column::from_ints("a", [Some(1), Some(2)]);
    let error = |other| Table::new(vec![column.clone(), other]).unwrap_err().to_string();
    assert_eq!(error(column.clone()), "two columns are named `a`");
    assert_eq!(
        error(column.renamed("b").slice(0..1)),
        "column `b` has 1 row, but column `a` has 2"
    );
}

#[test]
fn a_name_is_found_in_another_case_or_suggested() {
    assert_eq!(towns().column("AREA").unwrap().name(), "area");
    assert_eq!(
        column_error(&towns(), "poeple"),
        "this table has no column `poeple`; did you mean `people`? \
         the columns are town, people, area, port"
    );
    let twins = Table::new(["id", "ID"].map(|name| Column::from_ints(name, [])).into()).unwrap();
    assert_eq!(twins.column("ID").unwrap().name(), "ID");
    assert!(column_error(&twins, "Id").contains("did you mean `id` or `ID`?"));
}

#[test]
fn a_matrix_is_row_major_and_holds_only_numbers() {
    let mut out = [0.0; 6];
    towns().to_matrix(&["port", "area"], &mut out).unwrap();
    assert_eq!(out, [1.0, 2.0, 0.0, 1e21, 1.0, 0.5]);
    let mut error = |names| towns().to_matrix(names, &mut out).unwrap_err().to_string();
    assert!(error(&["area", "people"]).starts_with("row 1 of column `people` is none"));
    assert!(error(&["area", "town"]).contains("row 0 has \"東京\""));
    assert!(error(&["area"]).contains("6 elements"));
}

#[test]
fn printing_aligns_by_display_width() {
    let lines = [
        "town  people   area  port",
        "str      int  float  bool",
        "東京      14    2.0  True",
        "a\\tb    null   1e21  False",
        "null      -3    0.5  True",
    ];
    assert_eq!(towns().render(&SPELLING, None), lines.join("\n"));
}

#[test]
fn printing_is_shortened_only_for_a_terminal() {
    let numbers = Column::from_ints("n", (0..100).map(Some));
    let words = Column::from_texts("words", vec![Some("w".repeat(60)); 100]);
    let table = Table::new(vec![numbers.clone(), words, numbers.renamed("further")]).unwrap();
    assert_eq!(table.render(&SPELLING, None).lines().count(), 102);
    let lines = [
        "  n  words                     …",
        "int  str                       …",
        "  0  wwwwwwwwwwwwwwwwwwwwwww…  …",
        "  …  …                         …",
        " 99  wwwwwwwwwwwwwwwwwwwwwww…  …",
        "100 rows, 3 columns",
    ];
    let render = |columns, rows| table.render(&SPELLING, Some(TerminalSize { columns, rows }));
    assert_eq!(render(33, 7), lines.join("\n"));
    assert!(render(0, 0).ends_with("100 rows, 3 columns"));
}
