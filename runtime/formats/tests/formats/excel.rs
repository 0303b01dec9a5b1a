//! Finding the table in a workbook.

use quintet_excel::{SheetWriter, Value};
use quintet_formats::{SheetChoice, read_excel};

use super::Format::Excel;
use super::with_file;

/// Cells are separated by bars. One that Rust reads as a float is a number.
fn sheet(rows: &[&str]) -> Vec<u8> {
    let mut writer = SheetWriter::new("Data").unwrap();
    for (cells, row) in rows.iter().zip(0..) {
        for (cell, column) in cells.split('|').zip(0..) {
            writer.set(row, column, cell.parse().map_or(Value::Text(cell), Value::Number)).unwrap();
        }
    }
    writer.finish().unwrap()
}

#[test]
fn an_untidy_sheet_gives_the_clean_table() {
    let clean = r#"site: "a" "b" | mm: 1.5 none"#;
    Excel.check(sheet(&["site|mm", "a|1.5", "b"]), clean, &[]);
    Excel.check(sheet(&["Rain", "", "site|mm", "a|1.5", "b|#N/A"]), clean, &["header on row 3"]);
    Excel.check(sheet(&["", "|site||mm", "|a||1,5", "", "|b"]), clean, &["1 empty row (on row 4)"]);
    Excel.check(sheet(&["site | mm", " a| 1.5", "b"]), clean, &["spaces"]);
}

#[test]
fn names_are_completed_and_a_lone_column_keeps_its_gaps() {
    Excel.check(sheet(&["a|a||b", "1|2|3|4"]), "a: 1 | a_2: 2 | column_3: 3 | b: 4", &[]);
    Excel.check(sheet(&["a", "1", "", "2"]), "a: 1 none 2", &[]);
    Excel.refuses(sheet(&[]), "sheet `Data`: the sheet is empty");
}

#[test]
fn a_missing_sheet_lists_the_others() {
    let read = |choice| {
        with_file(sheet(&["a", "1"]), |path| read_excel(path, &choice, &Default::default()))
    };
    assert!(read(SheetChoice::Named("data".into())).is_ok() && read(SheetChoice::At(0)).is_ok());
    let error = read(SheetChoice::Named("Sales".into())).unwrap_err();
    assert_eq!(error, "FILE: there is no sheet `Sales`; the sheets are `Data`");
}
