//! Writing a table to a file.

use std::io::{self, BufWriter, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::reading::{given_string, print_notes};
use crate::heap::{Borrowed, TableArgument, Text};
use crate::process::replace::write_file;
use crate::value::Value;

/// `fill` returns notes, which are printed once the file is whole.
fn write(path: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<Vec<String>>) {
    let mut notes = Vec::new();
    write_file(path, |out| {
        notes = if path.to_ascii_lowercase().ends_with(".gz") {
            let mut encoder = BufWriter::new(GzEncoder::new(out, Compression::default()));
            let notes = fill(&mut encoder)?;
            encoder.into_inner()?.finish()?;
            notes
        } else {
            fill(out)?
        };
        Ok(())
    });
    let file = if path == "-" { "standard output" } else { path };
    print_notes(notes.iter().map(|note| format!("{file}: {note}")).collect());
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_write_csv(
    table: TableArgument,
    path: Borrowed<Text>,
    delimiter: &Value,
    raw: bool,
) {
    let has_tabs = path.to_ascii_lowercase().trim_end_matches(".gz").ends_with(".tsv");
    let delimiter = given_string(delimiter).unwrap_or(if has_tabs { "\t" } else { "," }.into());
    write(&path, |out| quintet_io::write_csv(&table, &delimiter, raw, out));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_write_json(table: TableArgument, path: Borrowed<Text>, lines: &Value) {
    let is_lines =
        if lines.is_none() { quintet_formats::is_json_lines(&path) } else { lines.to_bool() };
    write(&path, |out| quintet_formats::write_json(&table, is_lines, out));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_write_xml(
    table: TableArgument,
    path: Borrowed<Text>,
    row: Borrowed<Text>,
) {
    write(&path, |out| quintet_formats::write_xml(&table, &row, out).map(|()| Vec::new()));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_write_parquet(table: TableArgument, path: Borrowed<Text>) {
    write(&path, |out| quintet_formats::write_parquet(&table, out).map(|()| Vec::new()));
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_write_excel(
    table: TableArgument,
    path: Borrowed<Text>,
    sheet: Borrowed<Text>,
) {
    write(&path, |out| quintet_formats::write_excel(&table, &sheet, out));
}
