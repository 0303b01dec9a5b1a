//! Values as the cells of a table and arrays as its columns, in both directions.

use std::any::Any;
use std::sync::Arc;

use quintet_abi::{Descriptor, Kind};
use quintet_table::{Cell, Column, ColumnType, Opaque, OwnedCell, Values};

use super::Value;
use super::compare::compare;
use super::display::brief;
use crate::heap::slot::without_none;
use crate::heap::{Array, Maybe, Plain};
use crate::process::failure::fail;

/// A container or record in a cell.
struct OpaqueValue(Value);

// SAFETY: tables are made and dropped only on the program's thread, and other threads that work on
// one never reach into such a cell.
unsafe impl Send for OpaqueValue {}
// SAFETY: as above.
unsafe impl Sync for OpaqueValue {}

fn opaque_value(cell: &dyn Opaque) -> Option<&Value> {
    (cell as &dyn Any).downcast_ref::<OpaqueValue>().map(|opaque_value| &opaque_value.0)
}

impl Opaque for OpaqueValue {
    fn text(&self) -> String {
        brief(&self.0)
    }

    fn equals(&self, other: &dyn Opaque) -> bool {
        opaque_value(other).is_some_and(|other| {
            matches!(compare(&self.0, other), Ok(Some(std::cmp::Ordering::Equal)))
        })
    }
}

impl From<Cell<'_>> for Value {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::None => Value::None,
            Cell::Int(number) => Value::Long(number),
            Cell::Float(number) => Value::Double(number),
            Cell::Bool(truth) => Value::Bool(truth),
            Cell::Text(text) => Value::Text(text.into()),
            Cell::Other(other) => opaque_value(&**other).cloned().unwrap_or(Value::None),
        }
    }
}

/// A value that is about to be stored as a cell. Text is only borrowed.
pub enum Entering<'a> {
    Plain(Cell<'a>),
    Made(OwnedCell),
}

impl<'a> Entering<'a> {
    pub fn new(value: &'a Value) -> Self {
        Entering::Plain(match value {
            Value::None => Cell::None,
            Value::Bool(truth) => Cell::Bool(*truth),
            Value::Long(number) => Cell::Int(*number),
            Value::Float(_) | Value::Double(_) => Cell::Float(value.to_double()),
            Value::Text(text) => Cell::Text(text),
            Value::Char(character) => {
                return Entering::Made(OwnedCell::Text(character.to_string().into()));
            }
            _ => return Entering::Made(OwnedCell::Other(Arc::new(OpaqueValue(value.clone())))),
        })
    }

    pub fn cell(&self) -> Cell<'_> {
        match self {
            Entering::Plain(cell) => *cell,
            Entering::Made(cell) => cell.view(),
        }
    }
}

/// Calls `use_cells` with the values as cells.
pub fn with_cells<T>(values: &[Value], use_cells: impl FnOnce(&[Cell]) -> T) -> T {
    let entering: Vec<Entering> = values.iter().map(Entering::new).collect();
    use_cells(&entering.iter().map(Entering::cell).collect::<Vec<_>>())
}

fn column_of(name: &str, values: impl Iterator<Item = Value>) -> Column {
    with_cells(&values.collect::<Vec<_>>(), |cells| Column::from_cells(name, cells.iter().copied()))
}

pub fn column_to_array(column: &Column, element: &'static Descriptor) -> Array {
    fn plain<T: Plain>(
        column: &Column,
        element: &Descriptor,
        cells: impl Iterator<Item = T>,
    ) -> Array {
        let shape = [column.len()];
        if element.kind != Kind::Optional {
            return Array::from_plain(&shape, cells);
        }
        let present = |row| column.validity().is_none_or(|validity| validity.get(row));
        let cells = cells.enumerate().map(|(row, cell)| Maybe::from(present(row).then_some(cell)));
        Array::from_plain(&shape, cells)
    }

    let wanted = without_none(element).kind;
    let wants_numbers = matches!(wanted, Kind::Int | Kind::Long | Kind::Float | Kind::Double);
    if wants_numbers
        && matches!(column.column_type(), ColumnType::Text | ColumnType::Bool)
        && column.none_count() < column.len()
    {
        fail(column.not_numbers());
    }
    if !matches!(element.kind, Kind::Optional | Kind::Any)
        && let Some(validity) = column.validity()
        && let Some(row) = (0..column.len()).find(|&row| !validity.get(row))
    {
        let name = column.name();
        fail(format_args!(
            "the column `{name}` has none in row {row}, which this array cannot hold"
        ));
    }
    match (column.values(), wanted) {
        (Values::Int(cells), Kind::Long) => plain(column, element, cells.iter().copied()),
        (Values::Int(cells), Kind::Double) => {
            plain(column, element, cells.iter().map(|&cell| cell as f64))
        }
        (Values::Float(cells), Kind::Double) => plain(column, element, cells.iter().copied()),
        (Values::Bool(cells), Kind::Bool) => plain(column, element, cells.iter().copied()),
        _ => Array::from_values(element, &[column.len()], column.cells().map(Value::from)),
    }
}

pub fn array_to_column(array: &Array, name: &str) -> Column {
    if let Some(cells) = array.as_slice::<Maybe<i64>>() {
        return Column::from_ints(name, cells.iter().map(|cell| cell.get()));
    }
    if let Some(cells) = array.as_slice::<Maybe<f64>>() {
        return Column::from_floats(name, cells.iter().map(|cell| cell.get()));
    }
    if let Some(cells) = array.as_slice::<Maybe<bool>>() {
        return Column::from_bools(name, cells.iter().map(|cell| cell.get()));
    }
    let cells = array.values().map(|value| (!value.is_none()).then_some(value));
    match without_none(array.element()).kind {
        Kind::Int | Kind::Long => Column::from_ints(name, cells.map(|cell| Some(cell?.to_long()))),
        Kind::Bool => Column::from_bools(name, cells.map(|cell| Some(cell?.to_bool()))),
        Kind::Text | Kind::Char => {
            Column::from_texts(name, cells.map(|cell| Some(cell?.into_text())))
        }
        Kind::Float | Kind::Double => {
            Column::from_floats(name, cells.map(|cell| Some(cell?.to_double())))
        }
        _ => column_of(name, array.values()),
    }
}

/// Stops if the value is a column of text, naming the cell that kept it from being numbers.
pub fn refuse_text_column(value: &Value) {
    if let Value::Column(column) = value
        && column.column_type() == ColumnType::Text
    {
        fail(column.not_numbers());
    }
}
