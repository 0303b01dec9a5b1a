//! Reads delimited text as people save it, and writes it. `docs/files.md` gives the rules.
//!
//! The top of the file settles the delimiter and the header. Types come from every cell, so the rows
//! are split twice, and no cell is ever held as a string of its own.

mod builder;
mod chunks;
mod columns;
mod decimal;
mod delimiter;
mod guard;
mod layout;
mod records;
mod rows;
mod sample;
mod write;

pub use chunks::Chunks;
pub use columns::{Wanted, wanted};
pub use records::{Records, Spelled, find_header, is_word};
pub use write::write_csv;

use crate::error::Error;
use crate::report::{Reading, Report, Watcher};
use crate::schema::Declaration;
use crate::source::{load_bytes, text_of};
use crate::table::Table;
use layout::Layout;

/// What is left as `None` is worked out from the file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub delimiter: Option<String>,
    pub decimal: Option<String>,
    pub encoding: Option<String>,
    /// How many lines come before the table.
    pub skip: Option<usize>,
    pub header: Option<bool>,
    /// Cells that are none in a column of any type.
    pub missing: Option<Vec<String>>,
    /// Keep rows that have nothing but delimiters.
    pub keep_empty: bool,
    /// Leave formula guards on.
    pub raw: bool,
    pub schema: Option<String>,
    pub watcher: Option<Watcher>,
}

/// Reads a file, or standard input for the path `-`.
pub fn read_csv(path: &str, options: &ReadOptions) -> Result<Reading, Error> {
    let mut report = Report::new(path, options.watcher);
    let text = text_of(load_bytes(path, &report)?, options.encoding.as_deref(), &mut report)?;
    let text = trimmed(&text);
    check_format(text, options, &report)?;
    let layout = Layout::find(text, options, &mut report)?;
    let table = Table::new(columns::read(&layout, options, &mut report)?)?;
    Ok(report.finish(table))
}

/// The names and types that [`read_csv`] finds in a sample, for `like:`.
pub fn csv_schema(path: &str, options: &ReadOptions) -> Result<Vec<Declaration>, Error> {
    Ok(read_csv(path, options)?.table.schema())
}

/// Tools add a second mark to a file that has one, and DOS ended files with Ctrl-Z.
pub fn trimmed(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}')
}

fn check_format(text: &str, options: &ReadOptions, report: &Report) -> Result<(), Error> {
    match text_format(text).filter(|_| options.delimiter.is_none()) {
        Some(format) => Err(report.error(&format!(
            "this looks like {format}, not delimited text; `delimiter:` reads it as such anyway"
        ))),
        None => Ok(()),
    }
}

/// Text formats that would otherwise split into a table of nonsense.
pub fn text_format(text: &str) -> Option<&'static str> {
    let start: String =
        text.chars().filter(|character| !character.is_whitespace()).take(9).collect();
    let start = start.to_ascii_lowercase();
    let starts_with = |prefixes: &[&str]| prefixes.iter().any(|prefix| start.starts_with(prefix));
    if starts_with(&["{\"", "[{"]) {
        Some("JSON")
    } else if starts_with(&["<?xml", "<!doctype", "<html"]) {
        Some("XML or HTML")
    } else {
        starts_with(&["<dave>"]).then_some("a DAVE data file")
    }
}
