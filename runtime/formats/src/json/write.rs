//! Writes a record on each line, inside an array unless the file is JSON Lines.

use std::io::{self, Write};

use quintet_table::{Cell, Table};

use crate::output::Changes;

/// Returns notes.
pub fn write_json(table: &Table, is_lines: bool, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let names = table.columns().iter().map(|column| serde_json::to_string(column.name()));
    let keys = names.collect::<Result<Vec<_>, _>>()?;
    let (mut line, mut not_finite) = (Vec::new(), Changes::default());
    if !is_lines {
        out.write_all(b"[\n")?;
    }
    for row in 0..table.rows() {
        line.clear();
        for (column, key) in table.columns().iter().zip(&keys) {
            line.push(if line.is_empty() { b'{' } else { b',' });
            line.extend(key.bytes().chain(*b":"));
            match column.cell(row) {
                Cell::None => line.extend(b"null"),
                Cell::Int(value) => write!(line, "{value}")?,
                Cell::Float(value) if value.is_finite() => write!(line, "{value:?}")?,
                Cell::Float(value) => {
                    not_finite.add(column, row);
                    write!(line, "\"{value}\"")?;
                }
                Cell::Bool(value) => write!(line, "{value}")?,
                Cell::Text(text) => serde_json::to_writer(&mut line, text)?,
                Cell::Other(other) => serde_json::to_writer(&mut line, &other.text())?,
            }
        }
        line.extend(if is_lines || row + 1 == table.rows() { "}\n" } else { "},\n" }.bytes());
        out.write_all(&line)?;
    }
    if !is_lines {
        out.write_all(b"]\n")?;
    }
    let note = not_finite.note("wrote NaN or infinity as text, because JSON has no such number");
    Ok(note.into_iter().collect())
}
