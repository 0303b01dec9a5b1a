//! What the readers share: lines, a limit on depth, and naming a file of the wrong format.

use quintet_io::formats::{Report, binary_format, count_line_breaks, text_format};
use quintet_table::Error;

pub const DEEPEST: usize = 256;

pub fn too_deep() -> String {
    format!("this is nested more than {DEEPEST} levels deep")
}

/// Turns offsets into line numbers. While the offsets grow, it reads the text only once.
pub struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub fn at(&mut self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut offset = offset.min(bytes.len());
        // Stopping inside CRLF would count it twice.
        if bytes[..offset].ends_with(b"\r") && bytes[offset..].starts_with(b"\n") {
            offset -= 1;
        }
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        self.line += count_line_breaks(&bytes[self.offset..offset]);
        self.offset = offset;
        self.line
    }

    /// `part` must be a slice of the text.
    pub fn of(&mut self, part: &str) -> usize {
        self.at(part.as_ptr().addr() - self.text.as_ptr().addr())
    }
}

pub fn wrong_format(bytes: &[u8], wanted: &str, report: &Report) -> Error {
    if bytes.trim_ascii().is_empty() {
        return report.error("the file is empty");
    }
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let found = binary_format(bytes)
        .map(|format| format.split([',', ';']).next().unwrap_or(format))
        .or_else(|| text_format(&start));
    report.error(&match found {
        Some(found) => format!("this looks like {found}, not {wanted}"),
        None => format!("this is not {wanted}; `read_csv` reads delimited text"),
    })
}
