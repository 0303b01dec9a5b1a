//! What the fuzz targets do with their input. Each must end with a result or an error.

use std::io::Write;
use std::path::Path;

use quintet_frontend::files::InMemory;
use quintet_frontend::language::Language;
use quintet_frontend::load::Parsed;
use quintet_frontend::{check, ir};
use quintet_io::ReadOptions;
use quintet_table::Table;

/// Parses and checks a program. What is accepted must be valid IR, and each error must have a place.
pub fn compile(language: &str, bytes: &[u8]) {
    let language = Language::named(language).expect("each target names a language");
    let files = InMemory::default()
        .with_source("fuzzed", bytes)
        .with_sample("sample.csv", "int a; float b; str c; bool d;");
    let Ok(parsed) = Parsed::program(files, Path::new("fuzzed"), Some(language)) else { return };
    match check::check(&parsed, Default::default()) {
        Ok(accepted) => ir::verify(&accepted.program).expect("the checker makes valid IR"),
        Err(diagnostics) => {
            assert!(!diagnostics.is_empty());
            for diagnostic in diagnostics {
                parsed.sources.place(diagnostic.span);
                parsed.sources.text(diagnostic.span);
            }
        }
    }
}

/// A column that is read alone must be as it is among the others.
pub fn read_csv_file(bytes: &[u8]) {
    let mut file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    file.write_all(bytes).expect("it has room");
    let (path, options) = (file.path().to_string_lossy(), ReadOptions::default());
    let Ok(whole) = quintet_io::read_csv(&path, &options) else { return };
    let Some(last) = whole.table.columns().last() else { return };
    let options = ReadOptions { used_columns: Some(vec![last.name().into()]), ..options };
    let part = quintet_io::read_csv(&path, &options).expect("all could be read");
    let alone = part.table.columns().last().expect("it has the same columns");
    assert!(
        last.cells()
            .map(|cell| format!("{cell:?}"))
            .eq(alone.cells().map(|cell| format!("{cell:?}")))
    );
}

/// What is read must come back the same from being saved.
pub fn read_dave_file(bytes: &[u8]) {
    let load = |text: &str| quintet_io::from_dave(text, "fuzzed", None, None);
    let save = |table: &Table| quintet_io::to_dave(table).expect("it came from such a file");
    let Ok(table) = quintet_io::decode_text(bytes.to_vec(), None).and_then(|text| load(&text))
    else {
        return;
    };
    let saved = save(&table);
    assert_eq!(save(&load(&saved).expect("what is saved loads")), saved);
}
