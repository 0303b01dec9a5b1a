//! Writes a table as RFC 4180 text with LF. Threads format batches of rows, which are written in
//! order.

mod digits;

use std::io::{self, Write};
use std::ops::Range;

use quintet_table::parse::trim;
use quintet_table::{Cell, ColumnType, Table, Values};

use self::digits::CellBytes;
use super::guard;
use super::sniff::delimiter;
use crate::report::Tally;

const CELLS_PER_BATCH: usize = 1 << 15;
const CELLS_PER_TILE: usize = 1 << 9;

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
    let (mut header, mut guards) = (Vec::new(), Tally::default());
    for (position, column) in columns.iter().enumerate() {
        header.extend((position > 0).then_some(style.delimiter));
        style.text(column.name(), true, 1, &mut header, &mut guards);
    }
    header.push(b'\n');
    out.write_all(&header)?;

    // A mixed column may hold the program's lists, which are not safe to use from other threads.
    let is_mixed = columns.iter().any(|column| column.column_type() == ColumnType::Mixed);
    let threads = if is_mixed { 1 } else { table.rows() * columns.len() / CELLS_PER_BATCH };
    let mut next = 0;
    quintet_threads::pipeline(
        threads,
        |batch: &mut Batch| {
            batch.rows = next..table.rows().min(next + batch_length(table, next));
            next = batch.rows.end;
            !batch.rows.is_empty()
        },
        |batch| batch.fill(table, &style),
        |batch| {
            guards.merge(&batch.tile.guards, 0);
            out.write_all(&batch.bytes[..batch.length])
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

    /// Puts a number or a bool in quotes if it needs them, and returns its length.
    fn value(&self, length: usize, room: &mut CellBytes) -> usize {
        if !room[..length].contains(&self.delimiter) {
            return length;
        }
        room.copy_within(..length, 1);
        (room[0], room[length + 1]) = (b'"', b'"');
        length + 2
    }

    /// Whether the text is short and needs neither quotes nor a guard. It is false for the empty
    /// string, and so for none.
    #[inline(always)]
    fn is_plain(&self, cell: &str) -> bool {
        (1..=size_of::<CellBytes>()).contains(&cell.len())
            && !self.has_special(cell)
            && trim(cell).len() == cell.len()
            && !cell.starts_with(['\'', '=', '+', '-', '@'])
    }

    #[inline(always)]
    fn has_special(&self, cell: &str) -> bool {
        cell.bytes().fold(false, |found, byte| found | self.is_special[usize::from(byte)])
    }

    /// Adds a cell to `bytes`, and returns its length there. `is_exposed` is for a column's name,
    /// or a cell of a table of one column. There any likely delimiter is quoted, so that it does
    /// not mislead a reader that has to guess.
    fn text(
        &self,
        cell: &str,
        is_exposed: bool,
        place: usize,
        bytes: &mut Vec<u8>,
        guards: &mut Tally,
    ) -> usize {
        let (start, is_guarded) = (bytes.len(), !self.raw && guard::is_needed(cell));
        let is_quoted = cell.is_empty()
            || self.has_special(cell)
            || (is_exposed && cell.bytes().any(|byte| delimiter::CANDIDATES.contains(&byte)))
            || trim(cell).len() != cell.len()
            || (is_guarded && self.delimiter == b'\'');
        bytes.extend(is_quoted.then_some(b'"'));
        if is_guarded {
            guards.merge(&Tally::of(1, place), 0);
            bytes.push(b'\'');
        }
        if is_quoted {
            for part in cell.split_inclusive('"') {
                bytes.extend_from_slice(part.as_bytes());
                bytes.extend(part.ends_with('"').then_some(b'"'));
            }
            bytes.push(b'"');
        } else {
            bytes.extend_from_slice(cell.as_bytes());
        }
        bytes.len() - start
    }
}

#[derive(Default)]
struct Batch {
    rows: Range<usize>,
    /// Longer than `length`, so that a short cell can be copied as a whole `CellBytes`.
    bytes: Vec<u8>,
    length: usize,
    tile: Tile,
}

impl Batch {
    /// Formats a few rows a column at a time, which makes branches predictable, and then
    /// interleaves them.
    fn fill(&mut self, table: &Table, style: &Style) {
        let Self { rows, bytes, tile, .. } = self;
        let width = table.columns().len();
        let step = (CELLS_PER_TILE / width).max(1);
        let mut length = 0;
        tile.guards = Tally::default();
        tile.cells.resize(step.min(rows.len()) * width, FormattedCell::default());
        for first in rows.clone().step_by(step) {
            let rows = first..rows.end.min(first + step);
            tile.long.clear();
            for position in 0..width {
                tile.format(table, position, rows.clone(), style);
            }
            let cells = &tile.cells[..rows.len() * width];
            let most = length + cells.len() * (size_of::<CellBytes>() + 1) + tile.long.len();
            if bytes.len() < most {
                bytes.resize(most, 0);
            }
            for row in cells.chunks_exact(width) {
                for cell in row {
                    match cell.long_start {
                        None => bytes[length..][..cell.room.len()].copy_from_slice(&cell.room),
                        Some(start) => bytes[length..][..cell.length]
                            .copy_from_slice(&tile.long[start..][..cell.length]),
                    }
                    bytes[length + cell.length] = style.delimiter;
                    length += cell.length + 1;
                }
                bytes[length - 1] = b'\n';
            }
        }
        self.length = length;
    }
}

#[derive(Clone, Default)]
struct FormattedCell {
    room: CellBytes,
    length: usize,
    /// Where the text starts in `Tile::long`, if it is not in `room`.
    long_start: Option<usize>,
}

/// The cells of a few rows, row after row.
#[derive(Default)]
struct Tile {
    cells: Vec<FormattedCell>,
    long: Vec<u8>,
    guards: Tally,
}

impl Tile {
    fn format(&mut self, table: &Table, position: usize, rows: Range<usize>, style: &Style) {
        let Self { cells, long, guards } = self;
        let (column, width) = (&table.columns()[position], table.columns().len());
        let is_alone = width == 1;
        let mut format = |row: usize, cell: Cell, formatted: &mut FormattedCell| {
            let (room, start) = (&mut formatted.room, long.len());
            // Notes number the rows as a spreadsheet does, where the header is row 1.
            let mut text = |text: &str| style.text(text, is_alone, row + 2, long, guards);
            formatted.length = match cell {
                // Readers drop a blank last line, so it gets quotes. That cannot be done in a text
                // column, where they would mean the empty string.
                Cell::None if is_alone && column.column_type() != ColumnType::Text => {
                    digits::copy(if row + 1 == table.rows() { "\"\"" } else { "" }, room)
                }
                Cell::None => 0,
                Cell::Int(value) => style.value(digits::int(value, room), room),
                Cell::Float(value) => style.value(digits::float(value, room), room),
                Cell::Bool(value) => {
                    style.value(digits::copy(if value { "true" } else { "false" }, room), room)
                }
                Cell::Text(own) => text(own),
                Cell::Other(other) => text(&other.text()),
            };
            formatted.long_start = (long.len() > start).then_some(start);
        };
        let own = rows.clone().zip(cells[position..].iter_mut().step_by(width));
        let is_bare = |row| !style.may_split_values && column.has_value(row);
        match column.values() {
            Values::Int(values) => own.for_each(|(row, formatted)| match is_bare(row) {
                true => formatted.set(|room| digits::int(values[row], room)),
                false => format(row, column.cell(row), formatted),
            }),
            Values::Float(values) => own.for_each(|(row, formatted)| match is_bare(row) {
                true => formatted.set(|room| digits::float(values[row], room)),
                false => format(row, column.cell(row), formatted),
            }),
            Values::Text(texts) if !is_alone => {
                // A loop of its own lets the misses in a large dictionary overlap.
                let found: Vec<&str> = rows.map(|row| texts.get(row)).collect();
                own.zip(found).for_each(|((row, formatted), text)| match style.is_plain(text) {
                    true => formatted.set(|room| digits::copy(text, room)),
                    false => format(row, column.cell(row), formatted),
                });
            }
            _ => own.for_each(|(row, formatted)| format(row, column.cell(row), formatted)),
        }
    }
}

impl FormattedCell {
    #[inline(always)]
    fn set(&mut self, format: impl FnOnce(&mut CellBytes) -> usize) {
        (self.length, self.long_start) = (format(&mut self.room), None);
    }
}
