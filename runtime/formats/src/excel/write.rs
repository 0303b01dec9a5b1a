//! Writes a table as one sheet, with its names in the first row.

use std::io::{self, Write};

use quintet_excel::{SheetWriter, Value};
use quintet_table::messages::quote_name;
use quintet_table::{Cell, Table};

use super::LARGEST_EXACT;
use crate::output::{Changes, refusal};

/// Returns notes.
pub fn write_excel(table: &Table, sheet: &str, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let (rows, width) = (table.rows(), table.columns().len());
    if rows >= SheetWriter::MOST_ROWS || width > SheetWriter::MOST_COLUMNS {
        return Err(io::Error::other(format!(
            "the table is {rows} by {width}, but a sheet holds at most 1,048,575 rows below its \
             header and 16,384 columns"
        )));
    }
    let named = |name, cause| io::Error::other(format!("the name {}: {cause}", quote_name(name)));
    let mut writer = SheetWriter::new(sheet).map_err(|cause| named(sheet, cause))?;
    let (mut as_text, mut emptied) = (Changes::default(), Changes::default());
    for (column, position) in table.columns().iter().zip(0..) {
        let name = column.name();
        writer.set(0, position, Value::Text(name)).map_err(|cause| named(name, cause))?;
        for (row, cell) in column.cells().enumerate() {
            let mut set = |value: Value| writer.set(row as u32 + 1, position, value);
            let written = match cell {
                Cell::None => Ok(()),
                Cell::Int(value) if value.unsigned_abs() <= LARGEST_EXACT => {
                    set(Value::Number(value as f64))
                }
                Cell::Float(value) if value.is_finite() => set(Value::Number(value)),
                Cell::Int(value) => {
                    as_text.add(column, row);
                    set(Value::Text(&value.to_string()))
                }
                Cell::Float(value) => {
                    as_text.add(column, row);
                    set(Value::Text(&value.to_string()))
                }
                Cell::Bool(value) => set(Value::Bool(value)),
                Cell::Text("") => {
                    emptied.add(column, row);
                    Ok(())
                }
                Cell::Text(text) => set(Value::Text(text)),
                Cell::Other(other) => set(Value::Text(&other.text())),
            };
            written.map_err(|cause| refusal(column, row, &cause))?;
        }
    }
    out.write_all(&writer.finish().map_err(io::Error::other)?)?;
    let notes = [
        as_text.note("wrote a number that Excel cannot hold exactly as text"),
        emptied.note("wrote the empty string as an empty cell, which reads as none"),
    ];
    Ok(notes.into_iter().flatten().collect())
}
