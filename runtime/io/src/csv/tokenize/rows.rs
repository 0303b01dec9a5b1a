//! Splits text into rows of fields.
//!
//! The `csv` crate cannot serve here: it neither says whether a field was quoted nor reports a quote
//! that is left open. A test holds the two to the same fields.

use quintet_table::messages::quote;
use quintet_table::parse::{is_space, trim};
use quintet_table::{Error, MOST_COLUMNS};

use crate::LARGEST_CELL;
use crate::infer::field::Field;
use crate::input::decode::count_line_breaks;
use crate::report::Report;

/// The delimiter of a file of one column: a byte that UTF-8 never holds.
pub(crate) const NO_DELIMITER: u8 = 0xff;

/// Why a row cannot be split.
pub(crate) struct Fault<'a> {
    pub line: usize,
    pub kind: FaultKind,
    /// From 1.
    column: usize,
    /// The text from the start of the cell on.
    pub text: &'a str,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FaultKind {
    UnclosedQuote,
    LargeCell,
    ManyColumns,
}

impl Fault<'_> {
    pub fn error(&self, report: &Report) -> Error {
        report.error_at(self.line, &self.cause())
    }

    /// Whether the fault and its message would stay the same however the file goes on.
    pub fn is_certain(&self) -> bool {
        let inside = self.text.trim_start_matches(is_space).as_bytes().get(1..);
        self.kind != FaultKind::UnclosedQuote || inside.and_then(closing_quote).is_some()
    }

    fn cause(&self) -> String {
        let column = self.column;
        let cell = quote(self.text.split(['\n', '\r']).next().unwrap_or_default());
        match self.kind {
            FaultKind::UnclosedQuote => format!(
                "the quote that opens column {column} is not closed at the end of a cell: {cell}; \
                 a quote inside a quoted cell is written twice"
            ),
            FaultKind::LargeCell => {
                format!("the cell in column {column} is over the limit of 64 MiB: {cell}")
            }
            FaultKind::ManyColumns => "this row is over the limit of 100,000 columns".into(),
        }
    }
}

/// A position at the start of a row.
#[derive(Clone)]
pub(crate) struct Rows<'a> {
    pub rest: &'a str,
    pub line: usize,
    /// ASCII, or [`NO_DELIMITER`].
    pub delimiter: u8,
}

impl<'a> Rows<'a> {
    /// Fills `fields` with the next row, which has at least one; false at the end. A fault leaves
    /// the position where it was.
    pub fn read(&mut self, fields: &mut Vec<Field<'a>>) -> Result<bool, Fault<'a>> {
        fields.clear();
        if self.rest.is_empty() {
            return Ok(false);
        }
        let (mut rest, mut line) = (self.rest, self.line);
        loop {
            let column = fields.len() + 1;
            let fault = move |kind| Fault { line, kind, column, text: rest };
            let Some((field, after)) = self.field(rest, line) else {
                return Err(fault(FaultKind::UnclosedQuote));
            };
            if field.text.len() > LARGEST_CELL {
                return Err(fault(FaultKind::LargeCell));
            }
            if column > MOST_COLUMNS {
                return Err(fault(FaultKind::ManyColumns));
            }
            if field.is_quoted {
                line += count_line_breaks(field.text.as_bytes());
            }
            fields.push(field);
            if after.as_bytes().first() != Some(&self.delimiter) {
                (self.rest, self.line) = (after_line_break(after), line + 1);
                return Ok(true);
            }
            rest = &after[1..];
        }
    }

    /// Passes over one line whatever its quotes, and returns it.
    pub fn skip_line(&mut self) -> &'a str {
        let end = memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let (line, after) = self.rest.split_at(end);
        (self.rest, self.line) = (after_line_break(after), self.line + 1);
        line
    }

    /// The field that starts `text`, and the text from its delimiter or line break on.
    #[inline]
    fn field(&self, text: &'a str, line: usize) -> Option<(Field<'a>, &'a str)> {
        let (bare, after) = text.split_at(self.bare_length(text));
        let bare = trim(bare);
        if bare.starts_with('"') {
            let inside = &text.trim_start_matches(is_space)[1..];
            let (content, tail) = inside.split_at(closing_quote(inside.as_bytes())?);
            let (trailing, after) = tail[1..].split_at(self.bare_length(&tail[1..]));
            if trim(trailing).is_empty() {
                return Some((Field { text: content, line, is_quoted: true }, after));
            }
            // `"Best" in show` is plain text. But a quote that reaches past the cell was left open,
            // and has met the opening quote of a later one.
            if content.len() >= bare.len() - 1 {
                return None;
            }
        }
        Some((Field { text: bare, line, is_quoted: false }, after))
    }

    #[inline]
    fn bare_length(&self, text: &str) -> usize {
        let ends = |byte| byte == self.delimiter || byte == b'\n' || byte == b'\r';
        text.bytes().position(ends).unwrap_or(text.len())
    }
}

fn closing_quote(bytes: &[u8]) -> Option<usize> {
    let mut position = 0;
    loop {
        position += memchr::memchr(b'"', &bytes[position..])?;
        if bytes.get(position + 1) != Some(&b'"') {
            return Some(position);
        }
        position += 2;
    }
}

#[inline]
fn after_line_break(text: &str) -> &str {
    let length = match text.as_bytes() {
        // What CRLF becomes when it is written through a text-mode file on Windows.
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    };
    &text[length..]
}
