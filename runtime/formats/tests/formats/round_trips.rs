//! What is written is read back, also after people's tools have saved it again.

use fastrand::Rng;
use quintet_io::{ReadOptions, schema_text};
use quintet_table::{Cell, Column, Table};

use super::{Format, show, table, with_schema};

const NAMES: [&str; 7] = ["a", "unit price", "é,\"ß\"", "2020", "=x", "a_x0041_", "<b>;😀"];
const PIECES: [&str; 20] = [
    "word", " ", ",", ";", "\t", "\"", "\n", "\r", "'", "=", "-", "<&>", "]]>", "\\", "é", "😀",
    "NA", "007", "1", "_x000D_",
];
const INTS: [i64; 5] = [0, -7, i64::MIN, i64::MAX, (1 << 53) + 1];
const FLOATS: [f64; 8] = [0.1, 2.0, 1.234, 1e21, 5e-324, f64::MAX, f64::NAN, f64::NEG_INFINITY];

fn cells<T>(random: &mut Rng, rows: usize, make: impl Fn(&mut Rng) -> T) -> Vec<Option<T>> {
    (0..rows).map(|_| (random.u8(..5) > 0).then(|| make(random))).collect()
}

fn generate(random: &mut Rng, format: Format) -> Table {
    let rows = random.usize(..12);
    // No row is all none, which a sheet could not tell from no row.
    let mut columns = vec![Column::from_ints("id", (0..rows as i64).map(Some))];
    for name in random.choose_multiple(NAMES, 4) {
        let int = |random: &mut Rng| random.choice(INTS).unwrap() / random.i64(1..3);
        let float = |random: &mut Rng| match random.bool() {
            true => random.choice(FLOATS).unwrap(),
            false => f64::from_bits(random.u64(..)),
        };
        let text = |random: &mut Rng| {
            let count = random.usize(usize::from(format == Format::Excel)..4);
            (0..count).map(|_| random.choice(PIECES).unwrap()).collect::<String>()
        };
        columns.push(match random.u8(..4) {
            0 => Column::from_ints(name, cells(random, rows, int)),
            1 => Column::from_floats(name, cells(random, rows, float)),
            2 => Column::from_bools(name, cells(random, rows, Rng::bool)),
            _ => Column::from_texts(name, cells(random, rows, text)),
        });
    }
    Table::new(columns).unwrap()
}

#[test]
fn generated_tables_come_back_from_every_format() {
    for format in Format::ALL {
        for seed in 0..if format == Format::Excel { 60 } else { 300 } {
            let table = generate(&mut Rng::with_seed(seed), format);
            if format == Format::JsonLines && table.rows() == 0 {
                continue;
            }
            let schema = with_schema(&schema_text(&table.schema()));
            let options = ReadOptions { raw: format == Format::Excel, ..schema };
            let reading = format.read(format.write(&table).unwrap(), &options);
            let back = reading.unwrap_or_else(|error| panic!("{format:?}, seed {seed}: {error}"));
            assert_eq!(show(&back.table), show(&table), "{format:?}, seed {seed}");
            assert_eq!(back.table.schema(), table.schema(), "{format:?}, seed {seed}");
        }
    }
}

const CLEAN: &str = "town,zip,id,rain,wet,code\n\
                     Åre,00501,9007199254740993,1.5,true,NA\n\
                     \"6\"\" Mill, East\",12345,,2.0,false,SE\n";
const SHOWN: &str = "town: \"Åre\" \"6\\\" Mill, East\" | zip: \"00501\" \"12345\" | \
                     id: 9007199254740993 none | rain: 1.5 2.0 | wet: true false | \
                     code: \"NA\" \"SE\"";

#[test]
fn zeros_large_ints_codes_and_quotes_survive_without_a_schema() {
    for format in Format::ALL {
        format.check(format.write(&table(CLEAN)).unwrap(), SHOWN, &[]);
    }
}

#[test]
fn text_formats_survive_being_saved_again() {
    for format in [Format::Csv, Format::Tsv, Format::Json, Format::JsonLines, Format::Xml] {
        let text = String::from_utf8(format.write(&table(CLEAN)).unwrap()).unwrap();
        let marked = format!("\u{feff}{text}");
        for saved in [&marked, &text.replace('\n', "\r\n"), &text.replace('\n', "\r")] {
            format.check(saved, SHOWN, &[]);
        }
        format.check(text.trim_end(), SHOWN, &[]);
        format.check(text.replace('\n', "\n\n"), SHOWN, &[]);
        for wide in [&text, &marked] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                format.check(wide.encode_utf16().flat_map(order).collect::<Vec<_>>(), SHOWN, &[]);
            }
        }
        let legacy: Vec<u8> = text.chars().map(|character| character as u8).collect();
        format.check(legacy, SHOWN, &["Windows-1252"]);
    }
}

#[test]
fn a_type_that_first_appears_late_counts_and_dates_stay_as_written() {
    let csv = format!("n,day\n{}2.5,13/02/2024\n", "1,01/02/2024\n".repeat(2500));
    for format in Format::ALL {
        let bytes = format.write(&table(&csv)).unwrap();
        let back = format.read(bytes, &ReadOptions::default()).unwrap().table;
        assert_eq!(show(&back.slice(2499..2501)), r#"n: 1.0 2.5 | day: "01/02/2024" "13/02/2024""#);
    }
}

#[test]
fn a_schema_chooses_orders_and_checks_in_every_format() {
    for format in Format::ALL {
        let bytes = format.write(&table(CLEAN)).unwrap();
        let read = |schema| format.read(&bytes, &with_schema(schema));
        let chosen = read("str wet; int ZIP").unwrap().table;
        assert_eq!(show(&chosen), r#"wet: "true" "false" | ZIP: 501 12345"#);
        assert!(read("int rian").unwrap_err().contains("did you mean `rain`?"));
        let unfit = read("int rain").unwrap_err();
        assert!(unfit.contains("`rain` is declared int, but has \"1.5\""), "{unfit}");
    }
}

#[test]
fn csv_is_quoted_and_guarded_only_where_needed() {
    let cells = [Some("=A1"), Some("-"), Some("-5"), Some(""), None, Some(" x"), Some("'@y")];
    let numbers = Column::from_floats("n", (0..7).map(|index| Some(f64::from(index))));
    let written = Table::new(vec![Column::from_texts("t", cells), numbers]).unwrap();
    let expected = "t,n\n'=A1,0.0\n-,1.0\n-5,2.0\n\"\",3.0\n,4.0\n\" x\",5.0\n''@y,6.0\n";
    assert_eq!(Format::Csv.write(&written).unwrap(), expected.as_bytes());
    let lone = Table::new(vec![Column::from_ints("n", [None, Some(1), None])]).unwrap();
    Format::Csv.check(Format::Csv.write(&lone).unwrap(), "n: none 1 none", &[]);
}

#[test]
fn what_a_format_cannot_hold_is_refused() {
    let one = |cells: &[Cell]| Table::new(vec![Column::from_cells("v", cells.to_vec())]).unwrap();
    let mixed = one(&[Cell::Int(1), Cell::Text("x")]);
    assert!(Format::Parquet.write(&mixed).unwrap_err().contains("column `v`"));
    assert_eq!(Format::JsonLines.write(&mixed).unwrap(), b"{\"v\":1}\n{\"v\":\"x\"}\n");
    assert!(Format::Xml.write(&one(&[Cell::Text("\u{1}")])).unwrap_err().contains("U+0001"));
    let long = "x".repeat(40_000);
    assert!(Format::Excel.write(&one(&[Cell::Text(&long)])).unwrap_err().contains("32,767"));
}

#[test]
fn parquet_skips_unused_columns_but_checks_declared_ones() {
    let bytes = Format::Parquet.write(&table("Id,name\n1,x\n2,y\n")).unwrap();
    let read = |options: &ReadOptions, used: &[&str]| {
        let used_columns = Some(used.iter().map(|&name| name.into()).collect());
        let options = ReadOptions { used_columns, ..options.clone() };
        super::with_file(&bytes, |path| quintet_formats::read_parquet(path, &options))
    };
    let table = read(&ReadOptions::default(), &["ID"]).unwrap().table;
    let [id, name] = table.columns() else { panic!("both columns keep their places") };
    assert!(id.cells().eq([Cell::Int(1), Cell::Int(2)]) && name.is_pruned());
    assert_eq!(read(&ReadOptions::default(), &[]).unwrap().table.rows(), 2);
    assert!(read(&with_schema("int name"), &[]).unwrap_err().contains("declared int"));
}
