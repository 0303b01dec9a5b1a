//! Reading a table from a file.

use quintet_formats::SheetChoice;
use quintet_io::{ReadOptions, Reading};
use quintet_table::{Error, Table};

use super::relations::with_names;
use crate::heap::{Array, Borrowed, Shared, Text};
use crate::process::failure::{OrFail, fail, with_panic_context};
use crate::process::{output, progress};
use crate::value::Value;

fn string(value: Value) -> String {
    value.into_text().to_string()
}

pub fn given_string(option: &Value) -> Option<String> {
    option.given().cloned().map(string)
}

/// The options of `read_csv`, in the order of its declaration.
#[expect(clippy::too_many_arguments)]
pub fn read_options(
    delimiter: &Value,
    decimal: &Value,
    encoding: &Value,
    skip: &Value,
    header: &Value,
    missing: &Value,
    keep_empty: bool,
    raw: bool,
    schema: &Value,
) -> ReadOptions {
    let skip = skip.given().map(Value::to_long).map(|lines| {
        lines
            .try_into()
            .unwrap_or_else(|_| fail(format_args!("`skip` cannot be negative: {lines}")))
    });
    ReadOptions {
        delimiter: given_string(delimiter),
        skip,
        header: header.given().map(Value::to_bool),
        keep_empty,
        raw,
        ..record_options(decimal, encoding, missing, schema)
    }
}

/// The options of the formats that name each cell.
fn record_options(
    decimal: &Value,
    encoding: &Value,
    missing: &Value,
    schema: &Value,
) -> ReadOptions {
    let missing =
        missing.given().map(|words| words.one_or_several().into_iter().map(string).collect());
    ReadOptions {
        decimal: given_string(decimal),
        encoding: given_string(encoding),
        missing,
        schema: given_string(schema),
        watcher: progress::watcher(),
        ..ReadOptions::default()
    }
}

fn using(used: &Array, options: ReadOptions) -> ReadOptions {
    let names = with_names(used, |names| Ok(names.iter().map(|&name| name.into()).collect()));
    ReadOptions { used_columns: Some(names), ..options }
}

pub fn print_notes(notes: Vec<String>) {
    for note in notes {
        output::write_error(&format!("note: {note}\n"));
    }
}

fn read(path: &str, reader: impl FnOnce() -> Result<Reading, Error>) -> Shared<Table> {
    output::flush_before_reading(path);
    let reading = reader().or_fail();
    print_notes(reading.notes);
    Shared::new(reading.table)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_csv(
    path: Borrowed<Text>,
    delimiter: &Value,
    decimal: &Value,
    encoding: &Value,
    skip: &Value,
    header: &Value,
    missing: &Value,
    keep_empty: bool,
    raw: bool,
    schema: &Value,
) -> Shared<Table> {
    let options =
        read_options(delimiter, decimal, encoding, skip, header, missing, keep_empty, raw, schema);
    read(&path, || quintet_io::read_csv(&path, &options))
}

/// As `quintet_read_csv`, for a program that uses only these columns.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_csv_using(
    path: Borrowed<Text>,
    delimiter: &Value,
    decimal: &Value,
    encoding: &Value,
    skip: &Value,
    header: &Value,
    missing: &Value,
    keep_empty: bool,
    raw: bool,
    schema: &Value,
    used: Borrowed<Array>,
) -> Shared<Table> {
    let options =
        read_options(delimiter, decimal, encoding, skip, header, missing, keep_empty, raw, schema);
    let options = using(&used, options);
    read(&path, || quintet_io::read_csv(&path, &options))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_json(
    path: Borrowed<Text>,
    decimal: &Value,
    encoding: &Value,
    missing: &Value,
    schema: &Value,
) -> Shared<Table> {
    let options = record_options(decimal, encoding, missing, schema);
    read(&path, || quintet_formats::read_json(&path, &options))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_xml(
    path: Borrowed<Text>,
    row: &Value,
    decimal: &Value,
    encoding: &Value,
    missing: &Value,
    schema: &Value,
) -> Shared<Table> {
    let options = record_options(decimal, encoding, missing, schema);
    read(&path, || quintet_formats::read_xml(&path, given_string(row).as_deref(), &options))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_parquet(path: Borrowed<Text>, schema: &Value) -> Shared<Table> {
    let options = record_options(&Value::None, &Value::None, &Value::None, schema);
    read(&path, || with_panic_context(&path, || quintet_formats::read_parquet(&path, &options)))
}

/// As `quintet_read_parquet`, for a program that uses only these columns.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_parquet_using(
    path: Borrowed<Text>,
    schema: &Value,
    used: Borrowed<Array>,
) -> Shared<Table> {
    let options = record_options(&Value::None, &Value::None, &Value::None, schema);
    let options = using(&used, options);
    read(&path, || with_panic_context(&path, || quintet_formats::read_parquet(&path, &options)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_excel(
    path: Borrowed<Text>,
    sheet: &Value,
    decimal: &Value,
    skip: &Value,
    header: &Value,
    missing: &Value,
    keep_empty: bool,
    raw: bool,
    schema: &Value,
) -> Shared<Table> {
    let none = &Value::None;
    let options = read_options(none, decimal, none, skip, header, missing, keep_empty, raw, schema);
    let sheet = match sheet.given().cloned() {
        None => SheetChoice::First,
        Some(name @ (Value::Text(_) | Value::Char(_))) => SheetChoice::Named(string(name)),
        Some(index) => SheetChoice::At(index.to_long()),
    };
    read(&path, || {
        with_panic_context(&path, || quintet_formats::read_excel(&path, &sheet, &options))
    })
}
