//! Reading a table from a file.

use quintet_formats::SheetChoice;
use quintet_io::{ReadOptions, Reading};
use quintet_table::{Error, Table};

use crate::heap::{Borrowed, Shared, Text};
use crate::process::failure::{OrFail, fail, with_panic_context};
use crate::process::{output, progress};
use crate::value::Value;

fn string(value: Value) -> String {
    value.into_text().to_string()
}

pub fn given_string(option: &Value) -> Option<String> {
    option.given().cloned().map(string)
}

fn given_strings(option: &Value) -> Option<Vec<String>> {
    option.given().map(|words| words.one_or_several().into_iter().map(string).collect())
}

/// A reader's options as generated code passes them. The compiler's `read_options` has the same
/// fields, and a test compares the two.
#[repr(C)]
pub struct ReadArguments {
    used_columns: Value,
    delimiter: Value,
    decimal: Value,
    encoding: Value,
    skip: Value,
    header: Value,
    missing: Value,
    schema: Value,
    keep_empty: bool,
    raw: bool,
}

impl ReadArguments {
    pub fn options(&self) -> ReadOptions {
        let skip = self.skip.given().map(Value::to_long).map(|lines| {
            lines
                .try_into()
                .unwrap_or_else(|_| fail(format_args!("`skip` cannot be negative: {lines}")))
        });
        ReadOptions {
            delimiter: given_string(&self.delimiter),
            skip,
            header: self.header.given().map(Value::to_bool),
            missing: given_strings(&self.missing),
            decimal: given_string(&self.decimal),
            encoding: given_string(&self.encoding),
            keep_empty: self.keep_empty,
            raw: self.raw,
            schema: self.schema(),
            used_columns: given_strings(&self.used_columns),
            watcher: progress::watcher(),
        }
    }

    pub fn schema(&self) -> Option<String> {
        given_string(&self.schema)
    }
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
    arguments: &ReadArguments,
) -> Shared<Table> {
    let options = arguments.options();
    read(&path, || quintet_io::read_csv(&path, &options))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_json(
    path: Borrowed<Text>,
    arguments: &ReadArguments,
) -> Shared<Table> {
    let options = arguments.options();
    read(&path, || quintet_formats::read_json(&path, &options))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_xml(
    path: Borrowed<Text>,
    row: &Value,
    arguments: &ReadArguments,
) -> Shared<Table> {
    let options = arguments.options();
    read(&path, || quintet_formats::read_xml(&path, given_string(row).as_deref(), &options))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_parquet(
    path: Borrowed<Text>,
    arguments: &ReadArguments,
) -> Shared<Table> {
    let options = arguments.options();
    read(&path, || with_panic_context(&path, || quintet_formats::read_parquet(&path, &options)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_read_excel(
    path: Borrowed<Text>,
    sheet: &Value,
    arguments: &ReadArguments,
) -> Shared<Table> {
    let options = arguments.options();
    let sheet = match sheet.given().cloned() {
        None => SheetChoice::First,
        Some(name @ (Value::Text(_) | Value::Char(_))) => SheetChoice::Named(string(name)),
        Some(index) => SheetChoice::At(index.to_long()),
    };
    read(&path, || {
        with_panic_context(&path, || quintet_formats::read_excel(&path, &sheet, &options))
    })
}
