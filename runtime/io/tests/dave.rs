//! DAVE's file format.

#[expect(dead_code, reason = "the engine's tests use the rest")]
#[path = "../../table/tests/engine/model.rs"]
mod model;

use fastrand::Rng;
use quintet_io::{append_dave, from_dave, to_dave};
use quintet_table::{Cell, Column, Table};

use crate::model::{TYPES, assert_chosen, assert_rows};

const VERSION_1: &str = include_str!("files/version_1.txt");

fn load(text: &str) -> Table {
    from_dave(text, "t.txt", None, None).unwrap()
}

fn any_text(random: &mut Rng) -> String {
    let pieces = [
        ";", "\"", "\\", "\n", "\r", "\t", " ", "\u{a0}", "\u{feff}", "\u{85}", "n", "</DAVE>", "'",
    ];
    let piece = |_| {
        let own = pieces.get(random.usize(..pieces.len() + 3));
        own.map_or(random.char(..).to_string(), |&own| own.into())
    };
    let text: Vec<String> = (0..4).map(piece).collect();
    text[..random.usize(..=4)].concat()
}

#[test]
fn loading_returns_exactly_what_was_saved() {
    for seed in 0..600 {
        let random = &mut Rng::with_seed(seed);
        let (rows, mut table) = (model::row_count(random), Table::new(Vec::new()).unwrap());
        for _ in 0..random.usize(..5) {
            let name = any_text(random);
            let column = match random.usize(..7) {
                own @ ..4 => model::column(random, &name, TYPES[own], rows),
                4 => Column::from_floats(
                    &name,
                    (0..rows).map(|_| Some(f64::from_bits(random.u64(..)))),
                ),
                _ => Column::from_texts(&name, (0..rows).map(|_| Some(any_text(random)))),
            };
            table = table.with(column).unwrap();
        }
        let text = to_dave(&table).unwrap();
        assert_chosen(&load(&text), &table, 0..table.rows());

        // Damage gives an error or a table, and never a panic.
        let place = text.floor_char_boundary(random.usize(..text.len()));
        let damaged = format!("{}{}{}", &text[..place], any_text(random), &text[place..]);
        let _ = from_dave(&damaged, "t.txt", None, None);
    }
}

#[test]
fn a_version_1_file_always_loads() {
    use Cell::{Bool, Float, Int, None, Text};
    for text in [VERSION_1.into(), format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"))] {
        let table = load(&text);
        let expected = [
            vec![Text("Ålesund"), Int(40), Float(34.5), Bool(true)],
            vec![Text("North \"B\"\n\\"), Int(i64::MIN), Float(f64::NAN), None],
            vec![Text(""), None, Float(1e21), Bool(false)],
            vec![None, Int(0), Float(f64::NEG_INFINITY), Bool(true)],
        ];
        assert_rows(&table, &expected);
        assert_eq!(to_dave(&table).unwrap(), VERSION_1);
    }
}

#[test]
fn fields_and_records_come_as_asked() {
    let part = |fields, records| from_dave(VERSION_1, "t.txt", Some(fields), Some(records));
    assert_eq!(
        to_dave(&part(&["is open", "depth"], &[2, 0, 0]).unwrap()).unwrap(),
        "<DAVE>\nbool is open; int depth;\nfalse; ;\ntrue; 40;\ntrue; 40;\n</DAVE>\n"
    );
    assert!(
        part(&["dept"], &[]).unwrap_err().to_string().starts_with("t.txt has no column `dept`")
    );
    assert_eq!(
        part(&["depth"], &[4]).unwrap_err().to_string(),
        "t.txt has no record 4; it has 4 records"
    );
}

#[test]
fn appending_needs_the_same_fields() {
    let file = |body| format!("<DAVE>\n{body}\n</DAVE>\n");
    let old = file("float x; str y;\n1.5; a;");
    let append =
        |body| append_dave(&old, "t.txt", &load(&file(body))).map_err(|error| error.to_string());
    assert_eq!(append("bool y; int x;\n; 2;"), Ok(file("float x; str y;\n1.5; a;\n2.0; ;")));
    assert!(
        append("float x;").unwrap_err().ends_with("its fields are (x, y), but the table's are (x)")
    );
    assert!(append("str x; str y;\na; b;").unwrap_err().contains("field `x` is float"));
    assert_eq!(append_dave("", "t.txt", &load(&old)), Ok(old.clone()));
}

#[test]
fn a_bad_file_has_its_line_and_field_named() {
    let error = |text: &str| from_dave(text, "t.txt", None, None).unwrap_err().to_string();
    for (record, cause) in [
        ("many; a;", "field `n` is declared int, but has \"many\""),
        ("\"1\"; a;", "field `n` is declared int, but has the string \"1\""),
        ("1;", "field `s` is missing: the record has 1 cell, not 2"),
        ("1; a; b;", "\"b;\" follows the last field, `s`"),
        ("1; a", "field `s` has \"a\" without a `;` after it"),
        ("1; \"a;", "field `s` has \"a;\", whose quote is never closed"),
    ] {
        let text = format!("<DAVE>\nint n; str s;\n{record}\n</DAVE>\n");
        assert_eq!(error(&text), format!("t.txt, line 3: {cause}"));
    }
    for (text, cause) in [
        ("", "line 1: a DAVE file starts with <DAVE>, but this is empty"),
        ("<DAVE>\nint n;\n1;\n", "line 3: the file ends without </DAVE>"),
        ("<DAVE>\n</DAVE>\n1;", "line 3: \"1;\" follows </DAVE>"),
        ("<DAVE>\ndate n;\n</DAVE>", "line 2: the header has `date` where a type belongs"),
        ("<DAVE>\nint n; int n;\n</DAVE>", "line 2: the header has the column `n` twice"),
    ] {
        assert!(error(text).contains(cause), "{}", error(text));
    }
}
