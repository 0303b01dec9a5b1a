//! Values as the cells of a table.

use std::any::Any;
use std::sync::Arc;

use quintet_table::{Cell, Column, Opaque, OwnedCell};

use crate::compare::compare;
use crate::display::brief;
use crate::value::Value;

/// A container or record in a cell.
struct Held(Value);

// SAFETY: tables are made and dropped only on the program's thread, and other threads that work on
// one never reach into such a cell.
unsafe impl Send for Held {}
// SAFETY: as above.
unsafe impl Sync for Held {}

fn held(cell: &dyn Opaque) -> Option<&Value> {
    (cell as &dyn Any).downcast_ref::<Held>().map(|held| &held.0)
}

impl Opaque for Held {
    fn text(&self) -> String {
        brief(&self.0)
    }

    fn equals(&self, other: &dyn Opaque) -> bool {
        held(other).is_some_and(|other| {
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
            Cell::Other(other) => held(&**other).cloned().unwrap_or(Value::None),
        }
    }
}

/// A value on its way into a table. Text is only borrowed.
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
            _ => return Entering::Made(OwnedCell::Other(Arc::new(Held(value.clone())))),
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

pub fn column_of(name: &str, values: impl Iterator<Item = Value>) -> Column {
    with_cells(&values.collect::<Vec<_>>(), |cells| Column::from_cells(name, cells.iter().copied()))
}
