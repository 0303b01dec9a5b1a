//! The note that a column's ints have lost digits by becoming floats.

use quintet_table::messages::quote_name;
use quintet_table::{Cell, Column, ColumnType, Table, Values};

use super::files::reading::print_notes;
use crate::value::Value;

fn is_rounded(number: i64) -> bool {
    i128::from(number) != number as f64 as i128
}

/// The first int of a column that a float cannot hold.
fn rounded_in(column: &Column) -> Option<i64> {
    let Values::Int(numbers) = column.values() else { return None };
    numbers.iter().copied().find(|&number| is_rounded(number))
}

fn note(name: &str, rounded: Option<i64>) {
    let Some(number) = rounded else { return };
    print_notes(vec![format!(
        "column {} holds floats as well as ints, so {number} is rounded to {:.0}; to keep every \
         digit, convert the floats with `int(...)`, or both with `str(...)`",
        quote_name(name),
        number as f64
    )]);
}

/// For a column that was made of the cells of others.
pub fn note_rounding<'a>(result: &Column, sources: impl IntoIterator<Item = &'a Column>) {
    if result.column_type() == ColumnType::Float {
        note(result.name(), sources.into_iter().find_map(rounded_in));
    }
}

/// As `note_rounding`, where the result and its sources may be any values.
pub fn note_rounded_values(result: &Value, sources: &[Value]) {
    let rounded = |source: &Value| match source {
        Value::Column(column) => rounded_in(column),
        Value::Long(number) => Some(*number).filter(|&number| is_rounded(number)),
        _ => None,
    };
    if let Value::Column(column) = result
        && column.column_type() == ColumnType::Float
    {
        note(column.name(), sources.iter().find_map(rounded));
    }
}

/// Before a cell is stored in a column.
pub fn note_storing(column: &Column, cell: Cell) {
    match (column.column_type(), cell) {
        (ColumnType::Int, Cell::Float(_)) => note(column.name(), rounded_in(column)),
        (ColumnType::Float, Cell::Int(number)) if column.none_count() < column.len() => {
            note(column.name(), Some(number).filter(|&number| is_rounded(number)))
        }
        _ => {}
    }
}

/// Before a row is stored in a table.
pub fn note_storing_row(table: &Table, cells: &[Cell]) {
    table.columns().iter().zip(cells).for_each(|(column, &cell)| note_storing(column, cell));
}
