//! A run of regular rows, whose cells can be visited a column at a time.
//!
//! A row is regular if it is strict RFC 4180, ends with LF or CRLF, has exactly the table's width
//! and is not blank. [`super::rows`] would split it the same way.

use std::ops::Range;

use quintet_table::parse::trim;

use super::rows::Rows;
use super::simd::{LONGEST_WINDOW, MOST_STARTS, Scan, SimdLevel};
use crate::infer::field::Field;
use crate::input::decode::count_line_breaks;

const SHORTEST_WINDOW: usize = 256;

#[derive(Default)]
pub(crate) struct Splitter {
    starts: Vec<u16>,
    /// How many bytes to scan. It shrinks after an irregular row, since what is scanned past the
    /// next one is wasted.
    window: usize,
}

pub(crate) struct Run<'a> {
    /// From the first row on. It goes on past the last, so that cells can be loaded as whole words.
    pub text: &'a str,
    pub rows: usize,
    pub level: SimdLevel,
    /// Whether an irregular row is next.
    pub is_cut: bool,
    /// Where each cell starts, and then where the row after the last does.
    starts: &'a [u16],
    width: usize,
    line: usize,
    scan: Scan,
}

impl Splitter {
    /// At most `most` of the next rows, and perhaps none.
    pub fn split<'a>(
        &'a mut self,
        position: &Rows<'a>,
        width: usize,
        most: usize,
        level: SimdLevel,
    ) -> Run<'a> {
        let (text, bytes) = (position.rest, position.rest.as_bytes());
        let longest = bytes.len().min(LONGEST_WINDOW);
        if self.starts.len() < longest + MOST_STARTS - LONGEST_WINDOW {
            self.starts.resize(longest + MOST_STARTS - LONGEST_WINDOW, 0);
        }
        let scan = loop {
            self.window = self.window.clamp(SHORTEST_WINDOW, LONGEST_WINDOW);
            let window = &bytes[..self.window.min(longest)];
            let scan = level.scan(window, position.delimiter, &mut self.starts);
            self.window *= 2;
            if scan.line_feeds > 0 || scan.is_cut || window.len() == longest {
                break scan;
            }
        };
        let starts = &self.starts[..=scan.separators];
        let rows = regular_rows(text, starts, width, position.delimiter, scan.line_feeds);
        let is_cut = scan.is_cut || rows < scan.line_feeds || rows == 0;
        if is_cut {
            self.window = 2 * usize::from(starts[rows * width]);
        }
        let rows = rows.min(most);
        let starts = &starts[..=rows * width];
        Run { text, rows, level, is_cut, starts, width, line: position.line, scan }
    }
}

fn regular_rows(
    text: &str,
    starts: &[u16],
    width: usize,
    delimiter: u8,
    line_feeds: usize,
) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |next: u16| bytes[usize::from(next) - 1] == b'\n';
    let (mut rows, mut start) = (0, 0);
    while let Some(&next) = starts.get((rows + 1) * width) {
        let is_content = |character: char| {
            !character.is_whitespace() && (character != delimiter.into() || !character.is_ascii())
        };
        let has_content = (bytes[start].is_ascii_graphic() && bytes[start] != delimiter)
            || text[start..next.into()].chars().any(is_content);
        if !ends_line(next) || !has_content {
            break;
        }
        (rows, start) = (rows + 1, next.into());
    }
    if rows == line_feeds {
        return rows;
    }
    // Short rows may have added up to a whole one.
    let is_whole = |row: &&[u16]| !row[1..].iter().any(|&next| ends_line(next));
    starts.chunks_exact(width).take(rows).take_while(is_whole).count()
}

impl<'a> Run<'a> {
    /// In bytes.
    pub fn length(&self) -> usize {
        self.starts[self.rows * self.width].into()
    }

    pub fn next_line(&self) -> usize {
        self.line(self.rows, 0)
    }

    /// The line on which a cell starts. It is slow if a cell of the run has several.
    pub fn line(&self, row: usize, position: usize) -> usize {
        if !self.scan.has_quoted_breaks {
            return self.line + row;
        }
        let start = self.starts[row * self.width + position];
        self.line + count_line_breaks(&self.text.as_bytes()[..start.into()])
    }

    /// Whether the cells at this position can be used as they are: no cell of the run has quotes,
    /// and these have no carriage return after them. It may miss leading spaces, which only costs
    /// time.
    pub fn is_bare(&self, position: usize) -> bool {
        self.text.as_bytes()[usize::from(self.starts[position])] != b' '
            && !self.scan.has_quotes
            && !(self.scan.has_returns && position + 1 == self.width)
    }

    pub fn has_doubled_quotes(&self) -> bool {
        self.scan.has_doubled_quotes
    }

    /// Where a cell is, without its outer quotes or one space before it. `IS_BARE` may be true only
    /// if [`Self::is_bare`] is.
    #[inline(always)]
    pub fn span<const IS_BARE: bool>(&self, row: usize, position: usize) -> Range<usize> {
        let index = row * self.width + position;
        let next = usize::from(self.starts[index + 1]);
        let (start, mut end) = (usize::from(self.starts[index]), next - 1);
        if IS_BARE {
            return start..end;
        }
        let bytes = self.text.as_bytes();
        if position + 1 == self.width {
            end -= usize::from(bytes[end.saturating_sub(1)] == b'\r');
        }
        let quotes = usize::from(bytes[start] == b'"');
        let space = usize::from((bytes[start] == b' ') & (start < end));
        start + quotes + space..end - quotes
    }

    /// The field's `line` is left at 0, since few cells need it.
    #[inline]
    pub fn field(&self, row: usize, position: usize) -> Field<'a> {
        let span = self.span::<false>(row, position);
        let start = usize::from(self.starts[row * self.width + position]);
        let is_quoted = self.text.as_bytes()[start] == b'"';
        let text = &self.text[span];
        Field { text: if is_quoted { text } else { trim(text) }, line: 0, is_quoted }
    }
}
