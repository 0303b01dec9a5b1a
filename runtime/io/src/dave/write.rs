//! A table as the text of a DAVE file.

use std::fmt::Write;

use quintet_table::messages::{escape_controls, excerpt, quote_name};
use quintet_table::{Cell, Column, ColumnType, Error, Table};

use super::{CLOSING, OPENING, from_dave};
use crate::quoting;
use crate::schema::schema_text;

pub fn to_dave(table: &Table) -> Result<String, Error> {
    let table = typed(table)?;
    let mut text = format!("{OPENING}\n{}\n", schema_text(&table.schema()));
    for row in 0..table.rows() {
        for column in table.columns() {
            // Writing to a string cannot fail.
            let _ = match column.cell(row) {
                Cell::None | Cell::Other(_) => Ok(()),
                Cell::Int(value) => write!(text, "{value}"),
                Cell::Float(value) => write!(text, "{value:?}"),
                Cell::Bool(value) => write!(text, "{value}"),
                Cell::Text(value) => {
                    quoting::write(value, &mut text);
                    Ok(())
                }
            };
            text.push_str("; ");
        }
        text.pop();
        text.push('\n');
    }
    Ok(text + CLOSING + "\n")
}

/// The whole new text of the file at `path`, which now holds `existing`. The table must have the
/// file's fields, in any order, and values that fit their types. Blank text is a new file.
pub fn append_dave(existing: &str, path: &str, table: &Table) -> Result<String, Error> {
    if existing.trim_start_matches('\u{feff}').trim().is_empty() {
        return to_dave(table);
    }
    let (old, new) = (from_dave(existing, path, None, None)?, typed(table)?);
    let refusal = |cause| Error(format!("cannot append to {}: {cause}", escape_controls(path)));
    let (old_columns, new_columns) = (by_name(&old), by_name(&new));
    if !old_columns.iter().map(|old| old.name()).eq(new_columns.iter().map(|new| new.name())) {
        let (old, new) = (listed(&old), listed(&new));
        return Err(refusal(format!("its fields are {old}, but the table's are {new}")));
    }
    let mut fitted = Vec::new();
    for (old, new) in old_columns.into_iter().zip(new_columns) {
        let (wanted, given) = (old.column_type(), new.column_type());
        // Float is also the type of a field that was saved with no value to tell its type.
        if wanted == ColumnType::Float && old.is_all_none() && wanted.join(given) != wanted {
            fitted.push(new.clone());
            continue;
        }
        if wanted.join(given) != wanted && !new.is_all_none() {
            let name = quote_name(old.name());
            return Err(refusal(format!(
                "its field {name} is {wanted}, but the table's is {given}"
            )));
        }
        fitted.push(new.converted(wanted));
    }
    to_dave(&Table::concat(&[&old, &Table::new(fitted)?])?)
}

/// A field has one of four types.
fn typed(table: &Table) -> Result<Table, Error> {
    let columns: Vec<Column> = table.columns().iter().map(Column::narrowed).collect();
    match columns.iter().find(|column| column.column_type() == ColumnType::Mixed) {
        Some(mixed) => Err(Error(format!(
            "cannot save column {}, which is not all numbers, text or bools",
            quote_name(mixed.name())
        ))),
        None => Table::new(columns),
    }
}

fn by_name(table: &Table) -> Vec<&Column> {
    let mut columns: Vec<&Column> = table.columns().iter().collect();
    columns.sort_by_key(|column| column.name());
    columns
}

fn listed(table: &Table) -> String {
    let names: Vec<&str> = table.columns().iter().map(Column::name).collect();
    format!("({})", excerpt(&names.join(", ")))
}
