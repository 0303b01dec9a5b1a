//! The warnings that depend on what a table turns out to hold.

use quintet_table::{Cell, Column, ColumnType, DateForm, DateText};

use crate::heap::{Borrowed, Shared, TableArgument, Text};
use crate::process::context::{CONTEXT, lock};
use crate::process::failure::stop;
use crate::process::output;
use crate::value::Value;
use crate::value::handle::Handle;

/// Writes the text the first time that the program comes to this place.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_warn(place: Borrowed<Text>, text: Borrowed<Text>, is_denied: bool) {
    let mut warned = lock(&CONTEXT.warned);
    if warned.contains(&**place) {
        return;
    }
    warned.insert(place.to_string());
    output::write_error(&text);
    if is_denied {
        stop(&"the program was built with `--deny-warnings`, so it stops at a warning");
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_are_stale(
    groups: Borrowed<Shared<Handle>>,
    table: TableArgument,
) -> bool {
    table.is_rearranged_from(groups.groups().table())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_groups_have(
    groups: Borrowed<Shared<Handle>>,
    name: Borrowed<Text>,
) -> bool {
    groups.groups().table().position(&name).is_ok()
}

/// The value's cells, if it is a column, grouped or not.
fn column_in(value: &Value) -> Option<&Column> {
    match value {
        Value::Column(column) => Some(column),
        Value::Handle(handle) if let Handle::GroupedColumn(_, column) = &**handle => Some(column),
        _ => None,
    }
}

/// The type of a value, or the one type of all its elements. `Int` stands for any number.
fn content(value: &Value) -> Option<ColumnType> {
    match value {
        Value::Long(_) | Value::Float(_) | Value::Double(_) => Some(ColumnType::Int),
        Value::Text(_) | Value::Char(_) => Some(ColumnType::Text),
        Value::Bool(_) => Some(ColumnType::Bool),
        _ if let Some(column) = column_in(value) => match column.column_type() {
            _ if column.none_count() == column.len() => None,
            ColumnType::Mixed => None,
            ColumnType::Float => Some(ColumnType::Int),
            own => Some(own),
        },
        Value::Array(array) | Value::Tuple(array) => {
            let mut contents = array.values().filter(|own| !own.is_none()).map(|own| content(&own));
            let first = contents.next()??;
            contents.all(|other| other == Some(first)).then_some(first)
        }
        _ => None,
    }
}

/// Whether the two sides hold different types. In a language whose booleans are ints, a bool
/// counts as a number.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_are_unlike(left: &Value, right: &Value, has_integer_truth: bool) -> bool {
    content(left).zip(content(right)).is_some_and(|(left, right)| {
        left != right && (!has_integer_truth || [left, right].contains(&ColumnType::Text))
    })
}

/// The date format of a string, or of the first string in a sequence.
fn date_form(value: &Value) -> Option<DateForm> {
    let form = |text: &str| Some(DateText::read(text)?.form);
    match value {
        Value::Text(text) => form(text),
        _ if let Some(column) = column_in(value) => {
            match column.cells().find(|cell| *cell != Cell::None)? {
                Cell::Text(text) => form(text),
                _ => None,
            }
        }
        _ => date_form(&value.as_array()?.values().find(|element| !element.is_none())?),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_dates_clash(left: &Value, right: &Value) -> bool {
    date_form(left)
        .is_some_and(|left| date_form(right).is_some_and(|right| left.clashes_with(right)))
}

/// Whether blank cells were read as none: a single cell is none, or a text column has missing
/// cells and no empty string.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_blanks_are_none(cells: &Value) -> bool {
    let Some(column) = column_in(cells) else { return cells.is_none() };
    column.column_type() == ColumnType::Text
        && column.none_count() > 0
        && column.cells().all(|cell| cell != Cell::Text(""))
}
