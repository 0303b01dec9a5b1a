//! What a reader has to tell its user: errors and notes that name the file, and how far it has got.

use quintet_table::messages::escape_controls;
use quintet_table::{Error, Table};

#[derive(Debug)]
pub struct Reading {
    pub table: Table,
    /// What was skipped, filled or guessed. Each note names the file.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    pub file: &'a str,
    /// What is being done, such as `reading`.
    pub stage: &'a str,
    /// In bytes, if there is no total.
    pub done: u64,
    /// Zero if it is not known.
    pub total: u64,
}

/// Called now and then during a read, and with `None` when control goes back to the program.
pub type Watcher = fn(Option<Progress>);

pub struct Report {
    pub(crate) file: String,
    pub(crate) notes: Vec<String>,
    watcher: Option<Watcher>,
    /// What a place in this file is called.
    unit: &'static str,
}

impl Report {
    pub fn new(path: &str, watcher: Option<Watcher>) -> Self {
        let file = if path == "-" { "standard input".into() } else { escape_controls(path) };
        Self { file, notes: Vec::new(), watcher, unit: "line" }
    }

    /// For a file that has rows rather than lines, perhaps in a named part such as a sheet.
    pub fn count_rows_of(&mut self, part: Option<&str>) {
        self.file.extend(part.map(|part| format!(", {part}")));
        self.unit = "row";
    }

    /// A report on the same file, with a separate list of notes.
    pub(crate) fn branch(&self) -> Self {
        Self { file: self.file.clone(), notes: Vec::new(), ..*self }
    }

    /// As [`Self::branch`], but it shows no progress, which only the program's thread may do.
    pub(crate) fn without_progress(&self) -> Self {
        Self { file: self.file.clone(), notes: Vec::new(), watcher: None, unit: self.unit }
    }

    pub(crate) fn unit(&self) -> &'static str {
        self.unit
    }

    pub fn note(&mut self, text: &str) {
        self.notes.push(format!("{}: {text}", self.file));
    }

    pub fn error(&self, cause: &str) -> Error {
        Error(format!("{}: {}", self.file, escape_controls(cause)))
    }

    pub fn error_at(&self, place: usize, cause: &str) -> Error {
        Error(format!("{}, {} {place}: {}", self.file, self.unit, escape_controls(cause)))
    }

    pub fn advance(&self, stage: &str, done: u64, total: u64) {
        if let Some(watcher) = self.watcher {
            watcher(Some(Progress { file: &self.file, stage, done, total }));
        }
    }

    pub(crate) fn pause(&self) {
        if let Some(watcher) = self.watcher {
            watcher(None);
        }
    }

    pub fn finish(mut self, table: Table) -> Reading {
        Reading { table, notes: std::mem::take(&mut self.notes) }
    }
}

impl Drop for Report {
    fn drop(&mut self) {
        self.pause();
    }
}

/// How many cells or rows something is true of, and the place of the first.
#[derive(Default)]
pub struct Tally {
    count: usize,
    first: usize,
}

impl Tally {
    pub(crate) fn of(count: usize, first: usize) -> Self {
        Self { count, first }
    }

    /// Adds another tally, with `shift` added to its place.
    pub(crate) fn merge(&mut self, other: &Self, shift: usize) {
        if other.count > 0 && (self.count == 0 || other.first + shift < self.first) {
            self.first = other.first + shift;
        }
        self.count += other.count;
    }

    pub fn add(&mut self, place: usize) {
        if self.count == 0 {
            self.first = place;
        }
        self.count += 1;
    }

    /// `2 rows (the first on line 7)`, or `None` if there were none.
    pub fn describe(&self, noun: &str, unit: &str) -> Option<String> {
        let which = if self.count == 1 { "" } else { "the first " };
        let (counted, first) = (quintet_table::messages::counted(self.count, noun), self.first);
        (self.count > 0).then(|| format!("{counted} ({which}on {unit} {first})"))
    }
}
