//! Reads delimited text as people save it. `docs/files.md` gives the rules.
//!
//! The top of the file settles the delimiter and the header. Types come from every cell, so the rows
//! are split twice, and no cell is ever held as a string of its own.

mod builder;
mod columns;
mod decimal;
mod delimiter;
mod guard;
mod layout;
mod rows;
mod sample;

use std::io::{self, ErrorKind, Read};

use crate::decode::decode;
use crate::error::{Error, escape_controls};
use crate::schema::Declaration;
use crate::table::Table;
use layout::Layout;
use rows::Fault;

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
}

#[derive(Debug)]
pub struct Reading {
    pub table: Table,
    /// What was skipped, filled or guessed. Each note names the file.
    pub notes: Vec<String>,
}

/// Reads a file, or standard input for the path `-`.
pub fn read_csv(path: &str, options: &ReadOptions) -> Result<Reading, Error> {
    let file = if path == "-" { "standard input".into() } else { escape_controls(path) };
    let mut report = Report { file, notes: Vec::new() };
    let bytes = read_bytes(path).map_err(|error| unreadable(&report.file, &error))?;
    let decoded =
        decode(bytes, options.encoding.as_deref()).map_err(|error| report.error(&error.0))?;
    if decoded.is_guessed_code_page {
        report.note("not UTF-8, so read as Windows-1252; `encoding:` names another code page");
    }
    // Tools add a second mark to a file that has one, and DOS ended files with Ctrl-Z.
    let text = decoded.text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if let Some(format) = other_format(text).filter(|_| options.delimiter.is_none()) {
        return Err(report.error(&format!(
            "this looks like {format}, not delimited text; `delimiter:` reads it as such anyway"
        )));
    }
    let layout = Layout::find(text, options, &mut report)?;
    let table = Table::new(columns::read(&layout, options, &mut report)?)?;
    Ok(Reading { table, notes: report.notes })
}

/// The names and types that [`read_csv`] finds in a sample, for `like:`.
pub fn csv_schema(path: &str, options: &ReadOptions) -> Result<Vec<Declaration>, Error> {
    Ok(read_csv(path, options)?.table.schema())
}

fn read_bytes(path: &str) -> io::Result<Vec<u8>> {
    let mut source: Box<dyn Read> = if path == "-" {
        Box::new(io::stdin().lock())
    } else {
        Box::new(std::fs::File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unreadable(file: &str, error: &io::Error) -> Error {
    let cause = match error.kind() {
        _ if file.is_empty() => return Error("the path to read is empty".into()),
        ErrorKind::NotFound => "there is no such file".into(),
        ErrorKind::IsADirectory => "it is a folder".into(),
        ErrorKind::PermissionDenied => "permission is denied".into(),
        _ => error.to_string().to_lowercase(),
    };
    Error(format!("cannot read {file}: {cause}"))
}

/// Text formats that would otherwise split into a table of nonsense.
fn other_format(text: &str) -> Option<&'static str> {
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

/// Puts the file's name on errors and notes, and collects the notes.
struct Report {
    file: String,
    notes: Vec<String>,
}

impl Report {
    fn note(&mut self, text: &str) {
        self.notes.push(format!("{}: {text}", self.file));
    }

    fn error(&self, cause: &str) -> Error {
        Error(format!("{}: {cause}", self.file))
    }

    fn error_at(&self, line: usize, cause: &str) -> Error {
        Error(format!("{}, line {line}: {cause}", self.file))
    }

    fn fault(&self, fault: &Fault) -> Error {
        self.error_at(fault.line, &fault.cause())
    }
}
