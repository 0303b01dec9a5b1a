//! A table as RFC 4180 text with LF.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::{delimiter, guard};
use crate::cell::Cell;
use crate::column::ColumnType;
use crate::report::Tally;
use crate::table::Table;
use crate::typing::trim;

const BLOCK: usize = 1 << 16;

/// Returns notes, which do not name the file. With `raw`, formulas get no guard.
pub fn write_csv(
    table: &Table,
    delimiter: &str,
    raw: bool,
    out: &mut dyn Write,
) -> io::Result<Vec<String>> {
    let delimiter = delimiter::parse(delimiter).map_err(io::Error::other)?;
    let mut writer = Writer { text: String::new(), delimiter, raw, guards: Tally::default() };
    let columns = table.columns();
    for (position, column) in columns.iter().enumerate() {
        writer.separate(position);
        writer.text(column.name(), true, None);
    }
    writer.text.push('\n');
    let is_alone = columns.len() == 1;
    for row in 0..table.rows() {
        for (position, column) in columns.iter().enumerate() {
            writer.separate(position);
            let start = writer.text.len();
            // Writing to a string cannot fail.
            let _ = match column.cell(row) {
                // Readers drop a blank last line. Among text, quotes would mean the empty string.
                Cell::None if is_alone && column.column_type() != ColumnType::Text => {
                    writer.text.write_str(if row + 1 == table.rows() { "\"\"" } else { "" })
                }
                Cell::None => continue,
                Cell::Int(value) => write!(writer.text, "{value}"),
                Cell::Float(value) => write!(writer.text, "{value:?}"),
                Cell::Bool(value) => write!(writer.text, "{value}"),
                Cell::Text(text) => {
                    writer.text(text, is_alone, Some(row));
                    continue;
                }
                Cell::Other(other) => {
                    writer.text(&other.text(), is_alone, Some(row));
                    continue;
                }
            };
            if writer.text.as_bytes()[start..].contains(&delimiter) {
                writer.text.insert(start, '"');
                writer.text.push('"');
            }
        }
        writer.text.push('\n');
        if writer.text.len() >= BLOCK {
            out.write_all(writer.text.as_bytes())?;
            writer.text.clear();
        }
    }
    out.write_all(writer.text.as_bytes())?;
    let note = |cells| {
        format!("put ' before {cells} that a spreadsheet would run; `raw: true` leaves it off")
    };
    Ok(writer.guards.describe("cell", "row").map(note).into_iter().collect())
}

struct Writer {
    text: String,
    delimiter: u8,
    raw: bool,
    guards: Tally,
}

impl Writer {
    fn separate(&mut self, position: usize) {
        if position > 0 {
            self.text.push(self.delimiter.into());
        }
    }

    /// In a name or a lone column, any likely delimiter could mislead a reader that has to guess.
    /// Rows are counted as a spreadsheet shows them, with the header as the first.
    fn text(&mut self, cell: &str, is_exposed: bool, row: Option<usize>) {
        let is_guarded = !self.raw && guard::is_needed(cell);
        let is_special = |byte| {
            byte == self.delimiter
                || matches!(byte, b'"' | b'\n' | b'\r' | 0x1a)
                || (is_exposed && delimiter::CANDIDATES.contains(&byte))
        };
        let is_quoted = cell.is_empty()
            || cell.bytes().any(is_special)
            || trim(cell).len() != cell.len()
            || (is_guarded && self.delimiter == b'\'');
        if is_quoted {
            self.text.push('"');
        }
        if is_guarded {
            self.guards.add(row.map_or(1, |row| row + 2));
            self.text.push('\'');
        }
        if is_quoted {
            self.text.push_str(&cell.replace('"', "\"\""));
            self.text.push('"');
        } else {
            self.text.push_str(cell);
        }
    }
}
