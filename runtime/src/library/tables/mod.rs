//! Reading and changing a table's columns, rows and cells.

mod dave_files;
pub mod relations;

use std::sync::{Mutex, PoisonError};

use quintet_abi::Kind;
use quintet_table::messages::quote_name;
use quintet_table::{Column, ColumnType, Table};

use super::files::reading::print_notes;
use super::operators::blocks::clamped;
use super::rounding::{note_storing, note_storing_row};
use super::{text_array, texts_of};
use crate::heap::{Array, Borrowed, ColumnArgument, Plain, Shared, TableArgument, Text};
use crate::process::failure::OrFail;
use crate::support::checked_index;
use crate::value::cells::{Entering, array_to_column, with_cells};
use crate::value::{Record, Value};

#[unsafe(no_mangle)]
pub extern "C" fn quintet_empty_table(
    row_name: Borrowed<Text>,
    names: Borrowed<Array>,
) -> Shared<Table> {
    let columns = texts_of(&names).into_iter().map(|name| Column::empty(&name, ColumnType::Int));
    Shared::new(Table::new(columns.collect()).or_fail().with_row_name(interned(&row_name)))
}

/// A program has only as many of these as it defines tuples.
fn interned(name: &str) -> &'static str {
    static NAMES: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.iter().copied().find(|known| *known == name).unwrap_or_else(|| {
        names.push(Box::leak(name.into()));
        names[names.len() - 1]
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_table_rows(table: TableArgument) -> i64 {
    table.rows() as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_table_columns(table: TableArgument) -> i64 {
    table.columns().len() as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_names(table: TableArgument) -> Array {
    text_array(table.columns().iter().map(Column::name))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_table_column(
    table: TableArgument,
    name: Borrowed<Text>,
) -> Shared<Column> {
    column_named(&table, &name)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_column_name(table: TableArgument, name: Borrowed<Text>) -> Text {
    table.column(&name).or_fail().name().into()
}

pub fn column_named(table: &Table, name: &str) -> Shared<Column> {
    Shared::new(table.column(name).or_fail().clone())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_table_cell(table: TableArgument, column: i64, index: i64) -> Value {
    table.columns()[column as usize].cell(checked_index(index, table.rows(), "rows")).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_table_row(table: TableArgument, index: i64) -> Value {
    row_of(&table, checked_index(index, table.rows(), "rows"))
}

pub fn row_of(table: &Table, row: usize) -> Value {
    let field = |column: &Column| (column.name().into(), column.cell(row).into());
    Value::Record(Shared::new(Record {
        name: table.row_name(),
        fields: table.columns().iter().map(field).collect(),
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_table_slice(table: TableArgument, start: i64, end: i64) -> Shared<Table> {
    Shared::new(table.slice(clamped(start, end, table.rows())))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_new_cells(
    mut table: Shared<Table>,
    cells: Borrowed<Array>,
) -> Shared<Table> {
    with_cells(&cells.values().collect::<Vec<_>>(), |cells| {
        note_storing_row(&table, cells);
        table.make_mut().push_row(cells).or_fail();
    });
    table
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_row(
    table: Shared<Table>,
    index: &Value,
    record: &Value,
) -> Shared<Table> {
    let row = index.given().map(|index| checked_index(index.to_long(), table.rows(), "rows"));
    store_row(table, row, record)
}

/// Replaces a row, or adds one. A column that the record lacks gets none.
pub fn store_row(mut table: Shared<Table>, row: Option<usize>, record: &Value) -> Shared<Table> {
    let mut values = vec![Value::None; table.columns().len()];
    for (name, value) in &record.clone().into_record().fields {
        values[table.position(name).or_fail()] = value.clone();
    }
    with_cells(&values, |cells| {
        note_storing_row(&table, cells);
        match row {
            None => table.make_mut().push_row(cells).or_fail(),
            Some(row) => cells
                .iter()
                .enumerate()
                .for_each(|(column, &cell)| table.make_mut().set_cell(column, row, cell)),
        }
    });
    table
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_cell(
    mut table: Shared<Table>,
    name: Borrowed<Text>,
    index: i64,
    value: &Value,
) -> Shared<Table> {
    let (column, row) =
        (table.position(&name).or_fail(), checked_index(index, table.rows(), "rows"));
    let cell = Entering::new(value);
    note_storing(&table.columns()[column], cell.cell());
    let before = table.columns()[column].column_type();
    table.make_mut().set_cell(column, row, cell.cell());
    // The compiler refuses this where it knows the column, unless the rows are tuples.
    if before != ColumnType::Mixed
        && table.columns()[column].column_type() == ColumnType::Mixed
        && table.row_name().is_empty()
    {
        let (name, value) = (quote_name(&name), value.describe());
        print_notes(vec![format!(
            "column {name} was {before}, and has become `any` to hold {value}; to keep its type, \
             convert the value"
        )]);
    }
    table
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_column(
    table: TableArgument,
    name: Borrowed<Text>,
    cells: &Value,
) -> Shared<Table> {
    with_column(&table, &name, cells)
}

/// Adds or replaces a column.
pub fn with_column(table: &Table, name: &str, cells: &Value) -> Shared<Table> {
    let changed = table.with(column_for(name, cells, table.rows())).or_fail();
    let is_replaced = changed.columns().len() == table.columns().len();
    Shared::new(changed.with_row_name(if is_replaced { table.row_name() } else { "" }))
}

/// The column of a sequence's elements, or of a single value `rows` times.
pub fn column_for(name: &str, cells: &Value, rows: usize) -> Column {
    match cells {
        Value::Array(_) | Value::Tuple(_) | Value::Column(_) | Value::Handle(_) => {
            cells.clone().into_column().renamed(name)
        }
        // The value decides the type even if it fills no rows.
        _ if rows == 0 => column_for(name, cells, 1).slice(0..0),
        _ => Column::from_cells(name, std::iter::repeat_n(Entering::new(cells).cell(), rows)),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_to_matrix(table: TableArgument, names: Borrowed<Array>) -> Array {
    let names = texts_of(&names);
    let mut names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    if names.is_empty() {
        names = table.columns().iter().map(Column::name).collect();
    }
    let mut matrix = Array::zeroed(f64::DESCRIPTOR, &[table.rows(), names.len()]);
    table.to_matrix(&names, matrix.as_mut_slice().unwrap_or_default()).or_fail();
    matrix
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_column_length(column: ColumnArgument) -> i64 {
    column.len() as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_cell(column: ColumnArgument, index: i64) -> Value {
    column.cell(checked_index(index, column.len(), "rows")).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_column_slice(
    column: ColumnArgument,
    start: i64,
    end: i64,
) -> Shared<Column> {
    Shared::new(column.slice(clamped(start, end, column.len())))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_column_kind(column: ColumnArgument) -> Kind {
    match column.column_type() {
        ColumnType::Int => Kind::Long,
        ColumnType::Float => Kind::Double,
        ColumnType::Bool => Kind::Bool,
        ColumnType::Text => Kind::Text,
        ColumnType::Mixed => Kind::Any,
    }
}

/// The result of a computation on a column keeps that column's name.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_column_like(
    model: ColumnArgument,
    cells: Borrowed<Array>,
) -> Shared<Column> {
    Shared::new(array_to_column(&cells, model.name()))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_named_like(
    model: ColumnArgument,
    cells: ColumnArgument,
) -> Shared<Column> {
    Shared::new(cells.renamed(model.name()))
}
