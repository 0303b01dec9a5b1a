//! One row of a column, borrowed or owned.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::column::ColumnType;

/// A list or dictionary of the runtime's, held in a cell.
pub trait Opaque: Any + Send + Sync {
    fn text(&self) -> String;
    fn equals(&self, other: &dyn Opaque) -> bool;
}

impl PartialEq for dyn Opaque {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

impl fmt::Debug for dyn Opaque {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text())
    }
}

/// A view of one row of a column.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Cell<'a> {
    None,
    Int(i64),
    Float(f64),
    Bool(bool),
    Text(&'a str),
    Other(&'a Arc<dyn Opaque>),
}

impl Cell<'_> {
    /// The narrowest column that holds it. Any column holds none.
    pub(crate) fn column_type(self) -> Option<ColumnType> {
        match self {
            Self::None => None,
            Self::Int(_) => Some(ColumnType::Int),
            Self::Float(_) => Some(ColumnType::Float),
            Self::Bool(_) => Some(ColumnType::Bool),
            Self::Text(_) => Some(ColumnType::Text),
            Self::Other(_) => Some(ColumnType::Mixed),
        }
    }
}

/// A row of a column whose rows differ in type.
#[derive(Clone, Debug, Default)]
pub enum OwnedCell {
    #[default]
    None,
    Int(i64),
    Float(f64),
    Bool(bool),
    Text(Arc<str>),
    Other(Arc<dyn Opaque>),
}

impl OwnedCell {
    #[inline]
    pub fn view(&self) -> Cell<'_> {
        match self {
            Self::None => Cell::None,
            Self::Int(value) => Cell::Int(*value),
            Self::Float(value) => Cell::Float(*value),
            Self::Bool(value) => Cell::Bool(*value),
            Self::Text(text) => Cell::Text(text),
            Self::Other(other) => Cell::Other(other),
        }
    }
}

impl From<Cell<'_>> for OwnedCell {
    fn from(cell: Cell<'_>) -> Self {
        match cell {
            Cell::None => Self::None,
            Cell::Int(value) => Self::Int(value),
            Cell::Float(value) => Self::Float(value),
            Cell::Bool(value) => Self::Bool(value),
            Cell::Text(text) => Self::Text(text.into()),
            Cell::Other(other) => Self::Other(Arc::clone(other)),
        }
    }
}
