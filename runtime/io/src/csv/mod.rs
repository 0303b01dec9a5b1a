//! Reads delimited text as people save it, and writes it. `docs/files.md` gives the rules.
//!
//! `sniff` finds the delimiter and the header from the top of the file. `read` then hands blocks of
//! the rest to threads. On each, `tokenize` splits the block into fields, with SIMD where the rows
//! are regular, and `parse` turns those into a chunk of each column. `read` assembles the chunks in
//! the order of the file. `write` goes the other way.

mod guard;
mod parse;
mod read;
mod sniff;
#[cfg(test)]
mod tests;
mod tokenize;
mod write;

pub use read::chunks::Chunks;
pub use write::write_csv;

use quintet_table::{Declaration, Error, Table};

use self::read::whole;
use self::sniff::body::Body;
use self::tokenize::simd::SimdLevel;
use crate::ReadOptions;
use crate::input::source::{Overflow, Source};
use crate::input::stream::TextFile;
use crate::report::{Reading, Report};

/// How many bytes are read at a time. They and their cells should fit a processor's own cache.
const BLOCK: usize = 1 << 18;

/// Reads a file, or standard input for the path `-`.
pub fn read_csv(path: &str, options: &ReadOptions) -> Result<Reading, Error> {
    read_tuned(path, options, Tuning::default())
}

/// Settings that change the speed of a read but never its result, so that tests can vary them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    block: usize,
    level: SimdLevel,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { block: BLOCK, level: SimdLevel::best() }
    }
}

fn read_tuned(path: &str, options: &ReadOptions, tuning: Tuning) -> Result<Reading, Error> {
    let read = |file, mut report: Report| {
        let body = Body::find(file, tuning, options, &mut report)?;
        let table = Table::new(whole::read(&body, options, &mut report)?)?;
        Ok(report.finish(table))
    };
    let (mut report, label) = (Report::new(path, options.watcher), options.encoding.as_deref());
    let source = Source::open(path, Overflow::KeepInMemory, &report)?;
    // Most files are UTF-8, which the pass checks as it goes.
    let presumed = TextFile::presumed_utf8(source.clone(), label, &report);
    let failure = match presumed.map(|file| read(file, report.branch())) {
        Some(Ok(reading)) => return Ok(reading),
        failure => failure,
    };
    // An error in the encoding is reported before any other, and the read may succeed in another
    // encoding.
    let file = TextFile::checked(source, label, &mut report)?;
    failure.filter(|_| file.is_utf8()).unwrap_or_else(|| read(file, report))
}

/// The names and types that [`read_csv`] finds in a sample, for `like:`.
pub fn csv_schema(path: &str, options: &ReadOptions) -> Result<Vec<Declaration>, Error> {
    Ok(read_csv(path, options)?.table.schema())
}

/// Removes leading byte-order marks, of which tools may add a second, and the Ctrl-Z that DOS ended
/// files with.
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

/// Recognises the other text formats, which would otherwise be read as a table of nonsense.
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
