//! Files that give an error and no table.

use super::*;

#[test]
fn extra_cells() {
    refused("a,b\n\"x\ny\",2\n3,4,5\n", "FILE, line 4: this row has 3 cells");
    refused("a,b\n1,2,3\n", "\"3\" is in no column");
    refused("a,b\n1,2,\n3,4,\n5,6,7\n", "line 4");
}

#[test]
fn an_unclosed_quote() {
    refused("a,b\n1,\"x\n2,y\n", "line 2: the quote that opens column 2");
    refused("a,b\n1,\"x\n2,\"y\"\n", "line 2: the quote that opens column 2");
    refused("a;b\n1,5;\"x\n2,5;y\n3,5;z\n", "line 2: the quote");
}

#[test]
fn what_is_not_a_text_table() {
    refused("", "the file is empty");
    refused("\u{feff} \n,,\n", "the file is empty");
    refused(b"\x1f\x8b\x08\0", "gzip");
    refused(b"PK\x03\x04", "zip");
    refused(b"PAR1\x15\0", "Parquet");
    refused(b"a,b\n1,\0\n", "binary");
    refused("[\n {\"a\": 1, \"b\": 2}]", "JSON");
    refused("<?xml version=\"1.0\"?>", "XML");
}

#[test]
fn what_is_not_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().to_str().unwrap();
    let error = |path: &str| read_csv(path, &ReadOptions::default()).unwrap_err().to_string();
    assert_eq!(error(folder), format!("cannot read {folder}: it is a folder"));
    assert!(error(&format!("{folder}/absent.csv")).ends_with("there is no such file"));
}

#[test]
fn bad_options() {
    refused_with("a", options(|options| options.delimiter = Some("::".into())), "`delimiter:`");
    refused_with("a", options(|options| options.decimal = Some(";".into())), "`decimal:`");
}

#[test]
fn too_many_columns() {
    let table = read(["a"; 100_000].join(";"), &ReadOptions::default()).unwrap().table;
    assert_eq!(table.columns()[99_999].name(), "a_100000");
    refused(["a"; 100_001].join(";"), "100,000 columns");
}

#[test]
fn too_large_a_cell() {
    let comma = options(|options| options.delimiter = Some(",".into()));
    refused_with(
        format!("a\n{}", "x".repeat((64 << 20) + 1)),
        comma,
        "line 2: the cell in column 1",
    );
}

#[test]
fn a_table_of_almost_nothing_but_padding() {
    refused(["a"; 10_000].join(",") + &"\n1".repeat(10_000), "almost none of them");
}
