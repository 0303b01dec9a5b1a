//! Files of many blocks, which are read and written on all threads.

use quintet_io::write_csv;
use quintet_table::{ColumnType, Table};

use super::*;

const ROWS: usize = 60_000;

fn lines(header: &str, rows: usize, line: impl Fn(usize) -> String) -> String {
    format!("{header}\n") + &(0..rows).map(|row| line(row) + "\n").collect::<String>()
}

#[test]
fn the_last_row_can_change_every_type() {
    let body = lines("a,b,c,d,e", ROWS, |row| format!("{row},{row}.50,true,,\"1,250\""));
    let table = read(body + "0.5,word,1,x,\"2,5\"\n", &ReadOptions::default()).unwrap().table;
    let row: Vec<_> = table.columns().iter().map(|column| column.cell(7)).collect();
    let expected =
        [Cell::Float(7.0), Cell::Text("7.50"), Cell::Text("true"), Cell::None, Cell::Float(1.25)];
    assert_eq!(row, expected);
    let error = table.columns()[1].not_numbers().to_string();
    assert!(error.contains(&format!("line {} has \"word\"", ROWS + 2)), "{error}");
}

#[test]
fn lines_are_counted_through_quoted_line_breaks() {
    let body = lines("a,b", ROWS, |row| format!("{row},\"first\r\nsecond {row}\""));
    let last = 2 * ROWS + 2;
    refused(body.clone() + "1,2,3\n", &format!("line {last}: this row has 3 cells"));
    refused([body.as_bytes(), "1,é\n2,".as_bytes(), b"\xe9"].concat(), "is not valid UTF-8");
    let notes = read(body + "1\n", &ReadOptions::default()).unwrap().notes;
    assert_eq!(notes, [format!("FILE: filled 1 short row (on line {last}) with none")]);
}

#[test]
fn text_that_stops_repeating_keeps_its_rows() {
    let text = |row: usize| format!("k{}", if row < 9000 || row % 9 == 1 { row % 5 } else { row });
    let table = read(lines("a", 400_000, text), &ReadOptions::default()).unwrap().table;
    assert_eq!(table.rows(), 400_000);
    assert!(
        table.columns()[0].cells().enumerate().all(|(row, cell)| cell == Cell::Text(&text(row)))
    );
}

#[test]
fn a_skipped_column_still_settles_marks_and_must_fit_its_type() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let path = file.path().to_str().unwrap();
    std::fs::write(path, lines("A;b;", ROWS, |row| format!("1;{row};")) + "1.250;2,5;\n").unwrap();
    let only_a = options(|options| options.used_columns = Some(vec!["a".into()]));
    let table = read_csv(path, &only_a).unwrap().table;
    let [used, skipped] = table.columns() else { panic!("the unnamed column is empty") };
    assert_eq!((used.column_type(), used.cell(ROWS)), (ColumnType::Int, Cell::Int(1250)));
    assert!(skipped.is_pruned() && skipped.name() == "b" && skipped.len() == ROWS + 1);

    let options = ReadOptions { schema: Some("float a; int b".into()), ..only_a };
    let error = read_csv(path, &options).unwrap_err().to_string();
    assert!(error.contains(&format!("line {}: column `b` is declared int", ROWS + 2)), "{error}");
}

#[test]
fn batches_are_written_in_order() {
    let text = |row: usize| if row % 25_000 == 24_999 { "=A1" } else { "say \"hi\"" };
    let columns = vec![
        Column::from_ints("a", (0..ROWS).map(|row| Some(-(row as i64)))),
        Column::from_floats("b", (0..ROWS).map(|row| Some(row as f64 / 7e6))),
        Column::from_texts("c", (0..ROWS).map(|row| Some(text(row)))),
    ];
    let mut bytes = Vec::new();
    let notes = write_csv(&Table::new(columns).unwrap(), ",", false, &mut bytes).unwrap();
    let expected = lines("a,b,c", ROWS, |row| {
        let cell = if text(row) == "=A1" { "'=A1" } else { "\"say \"\"hi\"\"\"" };
        format!("{},{:?},{cell}", -(row as i64), row as f64 / 7e6)
    });
    assert!(bytes == expected.as_bytes());
    assert!(notes[0].contains("2 cells (the first on row 25001)"), "{notes:?}");
}
