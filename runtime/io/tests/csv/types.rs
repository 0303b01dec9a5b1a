//! From cells to typed values.

use quintet_io::{csv_schema, parse_schema, schema_text};
use quintet_table::ColumnType;

use super::*;

/// A file whose column `v` holds the cells, quoted, beside a column of row numbers.
fn file(delimiter: char, cells: &[&str]) -> String {
    let rows = cells.iter().zip(0..).map(|(cell, row)| format!("\"{cell}\"{delimiter}{row}\n"));
    format!("v{delimiter}row\n{}", rows.collect::<String>())
}

#[track_caller]
fn check_column(delimiter: char, cells: &[&str], values: &str, notes: &[&str]) {
    let rows: String = (0..cells.len()).map(|row| format!(" {row}")).collect();
    check(file(delimiter, cells), &format!("v: {values} | row:{rows}"), notes);
}

#[track_caller]
fn check_stays_text(cells: &[&str], part: &str) {
    let table = read(file(',', cells), &ReadOptions::default()).unwrap().table;
    assert!(table.columns()[0].cells().eq(cells.iter().map(|cell| Cell::Text(cell))));
    let error = table.slice(0..1).columns()[0].not_numbers().to_string();
    assert!(error.contains(part), "{error}");
}

#[test]
fn ints_floats_and_bools_even_in_quotes() {
    check_column(',', &["+1", " 0", "-9223372036854775808"], "1 0 -9223372036854775808", &[]);
    check_column(',', &[".5", "5.", "1e3", "2", "NaN", "-inf"], "0.5 5.0 1000.0 2.0 NaN -inf", &[]);
    check_column(',', &["TRUE", "false"], "true false", &[]);
}

#[test]
fn the_last_cell_can_change_the_type() {
    let file = format!("a,b\n{}0.5,x\n", "1,1\n".repeat(5000));
    let table = read(file, &ReadOptions::default()).unwrap().table.slice(4999..5001);
    assert_eq!(show(&table.columns()[0]), "a: 1.0 0.5");
    assert_eq!(show(&table.columns()[1]), r#"b: "1" "x""#);
}

#[test]
fn digits_are_never_lost() {
    check_column(',', &["9007199254740995", ""], "9007199254740995 none", &[]);
    check_stays_text(&["12", "007"], "line 3 has \"007\", whose leading zero");
    check_stays_text(&["1", "9223372036854775808"], "line 3");
    check_stays_text(&["9007199254740995", "0.5"], "neither ints nor floats");
    check_stays_text(&["1e999"], "range of a float");
    check_stays_text(&["1e-999"], "range of a float");
}

#[test]
fn empty_is_none_unless_quoted_in_text() {
    check(
        "t,n,e\nx,1,\n\"\",\"\",\n,2,\n",
        r#"t: "x" "" none | n: 1 none 2 | e: none none none"#,
        &[],
    );
    let table = read("a,b\n", &ReadOptions::default()).unwrap().table;
    assert_eq!(table.columns()[0].column_type(), ColumnType::Float);
}

#[test]
fn markers_are_none_only_among_numbers_or_bools() {
    check_column(
        ',',
        &["NA", "N/A", "NULL", "null", "#N/A", "1"],
        "none none none none none 1",
        &[],
    );
    check_column(',', &["NA", "true"], "none true", &[]);
    check_stays_text(&["NA", "SE"], "line 3");
    check_stays_text(&["NA"], "`missing:`");
    let missing = options(|options| options.missing = Some(vec!["NA".into(), "-99".into()]));
    check_with("t,n\nNA,-99\nSE,4\nx,NULL\n", missing, r#"t: none "SE" "x" | n: none 4 none"#, &[]);
}

#[test]
fn decimal_commas() {
    check_column(';', &["3,5", "2.468,5", "1.000"], "3.5 2468.5 1000.0", &[]);
    check_column(';', &["4,125"], "4.125", &[]);
    check_column(',', &["4,125", "3,5"], "4.125 3.5", &[]);
    check_column(',', &["0,125"], "0.125", &[]);
    check_column(';', &["3.5"], "3.5", &[]);
}

#[test]
fn thousands_with_a_note_where_in_doubt() {
    check_column(',', &["4,125", "7"], "4125 7", &["\"4,125\" on line 2 of column `v`"]);
    check_column(',', &["4,125", "1,000,000"], "4125 1000000", &[]);
    check_column(',', &["4,125.5"], "4125.5", &[]);
    check("a\tb\n4,125\t1,500\n", "a: 4125 | b: 1500", &["1 more column"]);
    check_stays_text(&["10.200.100.150"], "line 2");
}

#[test]
fn other_columns_or_the_option_settle_a_lone_point() {
    check("a;b\n4.125;3,5\n", "a: 4125 | b: 3.5", &["point between thousands"]);
    check("a;b\n4.125;3.5\n", "a: 4.125 | b: 3.5", &[]);
    check("a;b\n4.125;3\n", "a: 4.125 | b: 3", &["decimal point"]);
    let comma = options(|options| options.decimal = Some(",".into()));
    check_with("a,b\n4.125,\"4,125\"\n", comma, "a: 4125 | b: 4.125", &[]);
}

#[test]
fn the_first_cell_to_fit_no_reading_is_quoted() {
    check_stays_text(&["1,5", "2", "2.5", "x"], "line 4 has \"2.5\"");
    check_stays_text(&["1,5", "NA", "dry", "x"], "line 4 has \"dry\"");
}

#[test]
fn formula_guards_come_off() {
    let file = "a\n'=B2\n'-5\n'-\n'tis\n";
    check(file, r#"a: "=B2" "'-5" "'-" "'tis""#, &["1 cell (on line 2)"]);
    check_with(file, options(|options| options.raw = true), r#"a: "'=B2" "'-5" "'-" "'tis""#, &[]);
}

#[test]
fn a_schema_chooses_orders_and_types_columns() {
    let schema = |text: &str| options(|options| options.schema = Some(text.into()));
    let file = "id,x;y,Net kg,note\n007,1,2,NA\n008,2,NA,ok\n";
    let table = r#"net kg: 2.0 none | id: 7 8 | x;y: "1" "2""#;
    check_with(file, schema("float net kg; int id; str \"x;y\";"), table, &[]);
    refused_with(file, schema("int note"), "line 3: column `note` is declared int, but has \"ok\"");
    refused_with(file, schema("str nots"), "FILE has no column `nots`; did you mean `note`?");
    refused_with(file, schema("id int"), "`id` where a type belongs");
    refused_with(file, schema("int id; str ID"), "twice");
    refused_with(file, schema(""), "a type and a name");
    refused_with("a\n1.5\n", schema("int a"), "\"1.5\"");
}

#[test]
fn a_sample_file_gives_a_schema() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "a;b,wind speed\nx,1.5\ny,2\n").unwrap();
    let options = ReadOptions { delimiter: Some(",".into()), ..ReadOptions::default() };
    let schema = csv_schema(file.path().to_str().unwrap(), &options).unwrap();
    assert_eq!(schema[1].column_type, ColumnType::Float);
    assert_eq!(schema_text(&schema), "str \"a;b\"; float wind speed;");
    assert_eq!(parse_schema(&schema_text(&schema)), Ok(schema));
}
