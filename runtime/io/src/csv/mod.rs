//! Reads delimited text as people save it, and writes it. `docs/files.md` gives the rules.
//!
//! The top of the file settles the delimiter and the header (`body`, `layout`). `whole` then plans
//! the passes over the rest. A `pass` hands blocks to threads, which read each as a `piece`: regular
//! rows in a `run` that `simd` splits, and any other by the full rules in `rows`. A `strip` parses
//! one column of a piece, and a `harvest` puts the strips together.

mod guard;
mod parse;
mod read;
pub(crate) mod sniff;
#[cfg(test)]
mod tests;
pub(crate) mod tokenize;
mod write;

pub use read::chunks::Chunks;
pub use write::write_csv;

use quintet_table::{Declaration, Error, Table};

use self::read::whole;
use self::sniff::body::Body;
use self::tokenize::simd::Level;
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

/// What may change the speed of a read, but never its result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    block: usize,
    level: Level,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { block: BLOCK, level: Level::best() }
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
    // A fault in the encoding comes before any other, and another encoding may cure it.
    let file = TextFile::checked(source, label, &mut report)?;
    failure.filter(|_| file.is_utf8()).unwrap_or_else(|| read(file, report))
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
