//! A table as RFC 4180 text with LF. Threads spell out batches of rows, which are written in order.

use std::io::{self, Write};
use std::ops::Range;

use super::{delimiter, guard};
use crate::cell::Cell;
use crate::column::ColumnType;
use crate::report::Tally;
use crate::table::Table;
use crate::typing::trim;

const CELLS_PER_BATCH: usize = 1 << 15;

/// A batch also ends about here, judging by a few of its rows, so that long cells do not pile up.
const BYTES_PER_BATCH: usize = 1 << 20;

/// Returns notes, which do not name the file. With `raw`, formulas get no guard.
pub fn write_csv(
    table: &Table,
    delimiter: &str,
    raw: bool,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    let style = Style::new(delimiter::parse(delimiter).map_err(io::Error::other)?, raw);
    let columns = table.columns();
    let mut header = Batch::default();
    for (position, column) in columns.iter().enumerate() {
        header.bytes.extend((position > 0).then_some(style.delimiter));
        header.text(column.name(), true, 1, &style);
    }
    header.bytes.push(b'\n');
    out.write_all(&header.bytes)?;

    // A list in a cell belongs to the program, which has one thread.
    let is_mixed = columns.iter().any(|column| column.column_type() == ColumnType::Mixed);
    let threads = if is_mixed { 1 } else { table.rows() * columns.len() / CELLS_PER_BATCH };
    let (mut guards, mut next) = (header.guards, 0);
    quintet_threads::in_order(
        threads,
        |batch: &mut Batch| {
            batch.rows = next..table.rows().min(next + batch_length(table, next));
            next = batch.rows.end;
            !batch.rows.is_empty()
        },
        |batch| batch.fill(table, &style),
        |batch| {
            guards.merge(&batch.guards, 0);
            out.write_all(&batch.bytes)
        },
    )?;
    let note = |cells| {
        format!("put ' before {cells} that a spreadsheet would run; `raw: true` leaves it off")
    };
    Ok(guards.describe("cell", "row").map(note).into_iter().collect())
}

fn batch_length(table: &Table, first: usize) -> usize {
    const SAMPLED_ROWS: usize = 4;
    let columns = table.columns().iter();
    let cells =
        columns.flat_map(|column| (first..first + SAMPLED_ROWS).map(|row| column.cell(row)));
    let bytes: usize =
        cells.map(|cell| if let Cell::Text(text) = cell { text.len() } else { 0 }).sum();
    let by_cells = CELLS_PER_BATCH / table.columns().len().max(1);
    by_cells.min(BYTES_PER_BATCH * SAMPLED_ROWS / bytes.max(1)).max(1)
}

struct Style {
    delimiter: u8,
    raw: bool,
    /// The bytes that put any text in quotes.
    is_special: [bool; 256],
    /// Whether a number or a bool could hold the delimiter.
    may_split_values: bool,
}

impl Style {
    fn new(delimiter: u8, raw: bool) -> Self {
        let mut is_special = [false; 256];
        for byte in [delimiter, b'"', b'\n', b'\r', 0x1a] {
            is_special[usize::from(byte)] = true;
        }
        let may_split_values = delimiter.is_ascii_alphanumeric() || b".-".contains(&delimiter);
        Self { delimiter, raw, is_special, may_split_values }
    }
}

#[derive(Default)]
struct Batch {
    rows: Range<usize>,
    bytes: Vec<u8>,
    guards: Tally,
}

impl Batch {
    fn fill(&mut self, table: &Table, style: &Style) {
        self.bytes.clear();
        self.guards = Tally::default();
        let is_alone = table.columns().len() == 1;
        for row in self.rows.clone() {
            // As a spreadsheet shows it, with the header as the first.
            let place = row + 2;
            for column in table.columns() {
                match column.cell(row) {
                    // Readers drop a blank last line. Among text, quotes would mean the empty string.
                    Cell::None if is_alone && column.column_type() != ColumnType::Text => {
                        self.bytes.extend(if row + 1 == table.rows() { &b"\"\""[..] } else { b"" });
                    }
                    Cell::None => {}
                    Cell::Int(value) => self.value(itoa::Buffer::new().format(value), style),
                    Cell::Float(value) => match short_float(value, &mut zmij::Buffer::new()) {
                        Some(text) => self.value(text, style),
                        None => self.value(&format!("{value:?}"), style),
                    },
                    Cell::Bool(value) => self.value(if value { "true" } else { "false" }, style),
                    Cell::Text(text) => self.text(text, is_alone, place, style),
                    Cell::Other(other) => self.text(&other.text(), is_alone, place, style),
                }
                self.bytes.push(style.delimiter);
            }
            self.bytes.pop();
            self.bytes.push(b'\n');
        }
    }

    #[inline(always)]
    fn value(&mut self, text: &str, style: &Style) {
        if style.may_split_values && text.as_bytes().contains(&style.delimiter) {
            self.bytes.extend([b"\"", text.as_bytes(), b"\""].concat());
        } else {
            self.bytes.extend_from_slice(text.as_bytes());
        }
    }

    /// In a name or a lone column, any likely delimiter could mislead a reader that has to guess.
    #[inline(always)]
    fn text(&mut self, cell: &str, is_exposed: bool, place: usize, style: &Style) {
        let is_guarded = !style.raw && guard::is_needed(cell);
        let is_quoted = cell.is_empty()
            || cell.bytes().fold(false, |found, byte| found | style.is_special[usize::from(byte)])
            || (is_exposed && cell.bytes().any(|byte| delimiter::CANDIDATES.contains(&byte)))
            || trim(cell).len() != cell.len()
            || (is_guarded && style.delimiter == b'\'');
        if is_quoted {
            self.bytes.push(b'"');
        }
        if is_guarded {
            self.guards.add(place);
            self.bytes.push(b'\'');
        }
        if !is_quoted {
            return self.bytes.extend_from_slice(cell.as_bytes());
        }
        for part in cell.split_inclusive('"') {
            self.bytes.extend_from_slice(part.as_bytes());
            self.bytes.extend(part.ends_with('"').then_some(b'"'));
        }
        self.bytes.push(b'"');
    }
}

/// What `{:?}` gives, where the faster formatter is sure to agree with it.
#[inline]
fn short_float(value: f64, buffer: &mut zmij::Buffer) -> Option<&str> {
    if value != 0.0 && !(1e-4..1e15).contains(&value.abs()) {
        return None;
    }
    let text = buffer.format_finite(value);
    // The two round differently when the exact value has just one more place, which is then a 5.
    // That takes at least 16 digits, since no two shorter numbers are the same float.
    let bits = value.to_bits();
    let exact_places =
        1075 - (bits >> 52 & 0x7ff) as i64 - i64::from((bits | 1 << 52).trailing_zeros());
    let point = text.len() as i64 - exact_places;
    let is_tie = text.len() > 16 && text.as_bytes().get(point as usize) == Some(&b'.');
    (!is_tie).then_some(text)
}

#[cfg(test)]
mod tests {
    use super::short_float;

    #[test]
    fn floats_are_spelled_as_the_standard_library_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let powers = (-20..55).map(|exponent| 2f64.powi(exponent));
        let drawn = (0..300_000).map(|_| {
            let digits = (random.i64(..) >> random.u32(10..64)) as f64;
            let base: f64 = if random.bool() { 2.0 } else { 10.0 };
            digits / base.powi(random.i32(0..25))
        });
        for value in drawn.chain(powers).chain([0.0, -0.0, 1e-4, f64::NAN]) {
            if let Some(text) = short_float(value, &mut zmij::Buffer::new()) {
                assert_eq!(text, format!("{value:?}"));
            }
        }
    }
}
