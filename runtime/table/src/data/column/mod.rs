//! A named column of one type, whose rows may be none.

mod convert;
mod distinct;
mod edit;
mod gather;
mod stack;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use gather::{NO_ROW, Row, RowIndices, Rows, check_row_count};
pub(crate) use stack::TypeConflict;

use super::bitmap::Bitmap;
use super::cell::{Cell, OwnedCell};
use super::texts::{Texts, TextsBuilder};
use crate::error::{Error, quote, quote_name};
use crate::parse::evidence::{Evidence, Mismatch};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ColumnType {
    Int,
    Float,
    Bool,
    Text,
    /// The rows differ in type, or hold lists or dictionaries.
    Mixed,
}

impl ColumnType {
    /// The narrowest type that holds the values of both.
    pub fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Int, Self::Float) | (Self::Float, Self::Int) => Self::Float,
            _ => Self::Mixed,
        }
    }
}

impl fmt::Display for ColumnType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Int => "int",
            Self::Float => "float",
            Self::Bool => "bool",
            Self::Text => "str",
            Self::Mixed => "any",
        })
    }
}

/// A value for every row. A row that is none holds zero, false or the empty string.
#[derive(Clone, Debug)]
pub enum Values {
    Int(Vec<i64>),
    Float(Vec<f64>),
    Bool(Vec<bool>),
    Text(Texts),
    Mixed(Vec<OwnedCell>),
}

/// Clones share their rows.
#[derive(Clone, Debug)]
pub struct Column {
    name: Arc<str>,
    contents: Arc<Contents>,
}

#[derive(Clone, Debug)]
struct Contents {
    values: Values,
    /// It is kept after the last none is overwritten, so that setting cells never has to build it
    /// twice.
    validity: Option<Bitmap>,
    length: usize,
    none_count: usize,
    /// It is kept through any selection of the rows, because it still explains the column's type.
    origin: Option<Arc<Origin>>,
}

/// Why a column has its type.
#[derive(Debug)]
pub enum Origin {
    /// This cell of a file kept it from being numbers.
    Mismatch { file: String, mismatch: Mismatch },
    /// It has never had a value, and holds floats only for want of a type.
    NoValues,
}

impl Column {
    pub fn from_ints(name: &str, cells: impl IntoIterator<Item = Option<i64>>) -> Self {
        Self::from_plain(name, cells, Values::Int)
    }

    pub fn from_floats(name: &str, cells: impl IntoIterator<Item = Option<f64>>) -> Self {
        Self::from_plain(name, cells, Values::Float)
    }

    pub fn from_bools(name: &str, cells: impl IntoIterator<Item = Option<bool>>) -> Self {
        Self::from_plain(name, cells, Values::Bool)
    }

    pub fn from_texts<S: AsRef<str>>(
        name: &str,
        cells: impl IntoIterator<Item = Option<S>>,
    ) -> Self {
        let mut validity = Bitmap::default();
        let mut builder = TextsBuilder::default();
        for cell in cells {
            builder.push(validity.push_option(cell.as_ref().map(S::as_ref)));
        }
        Self::from_parts(name, Values::Text(builder.finish()), validity, None)
    }

    fn from_plain<T: Default>(
        name: &str,
        cells: impl IntoIterator<Item = Option<T>>,
        wrap: fn(Vec<T>) -> Values,
    ) -> Self {
        let mut validity = Bitmap::default();
        let values = cells.into_iter().map(|cell| validity.push_option(cell)).collect();
        Self::from_parts(name, wrap(values), validity, None)
    }

    /// `validity` has a bit for each value.
    pub fn from_parts(
        name: &str,
        values: Values,
        validity: Bitmap,
        origin: Option<Arc<Origin>>,
    ) -> Self {
        Self::assembled(name, values, validity.len(), Some(validity), origin)
    }

    /// Without `validity`, every row has a value.
    pub(crate) fn assembled(
        name: &str,
        values: Values,
        length: usize,
        validity: Option<Bitmap>,
        origin: Option<Arc<Origin>>,
    ) -> Self {
        let none_count = validity.as_ref().map_or(0, Bitmap::count_clear);
        let validity = validity.filter(|_| none_count > 0);
        let contents = Contents { values, validity, length, none_count, origin };
        Self { name: name.into(), contents: Arc::new(contents) }
    }

    /// A row that is not `present` must hold zero or false. Without `present`, every row is.
    pub fn from_values(name: &str, values: Values, present: Option<Bitmap>) -> Self {
        let length = match &values {
            Values::Int(values) => values.len(),
            Values::Float(values) => values.len(),
            Values::Bool(values) => values.len(),
            Values::Text(texts) => texts.len(),
            Values::Mixed(cells) => cells.len(),
        };
        let validity = present.filter(|present| present.len() == length);
        Self::from_parts(
            name,
            values,
            validity.unwrap_or_else(|| Bitmap::filled(length, true)),
            None,
        )
    }

    /// A placeholder for a column of which the program uses only the name and the length.
    pub fn pruned(name: &str, length: usize) -> Self {
        Self::complete(name, Values::Mixed(Vec::new()), length)
    }

    pub fn is_pruned(&self) -> bool {
        matches!(self.values(), Values::Mixed(cells) if cells.len() < self.len())
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn renamed(&self, name: &str) -> Self {
        Self { name: name.into(), contents: Arc::clone(&self.contents) }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.contents.length
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn column_type(&self) -> ColumnType {
        match self.values() {
            Values::Int(_) => ColumnType::Int,
            Values::Float(_) => ColumnType::Float,
            Values::Bool(_) => ColumnType::Bool,
            Values::Text(_) => ColumnType::Text,
            Values::Mixed(_) => ColumnType::Mixed,
        }
    }

    #[inline]
    pub fn values(&self) -> &Values {
        &self.contents.values
    }

    /// `None` when every row has a value.
    #[inline]
    pub fn validity(&self) -> Option<&Bitmap> {
        self.contents.validity.as_ref().filter(|_| self.none_count() > 0)
    }

    #[inline]
    pub fn none_count(&self) -> usize {
        self.contents.none_count
    }

    /// Such a column's type says nothing, so it gives way to any other.
    pub fn is_all_none(&self) -> bool {
        self.none_count() == self.len()
    }

    fn is_untyped(&self) -> bool {
        self.is_all_none() && matches!(self.contents.origin.as_deref(), Some(Origin::NoValues))
    }

    /// None past the end.
    #[inline]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        if !self.has_value(row) {
            return Cell::None;
        }
        match self.values() {
            Values::Int(values) => Cell::Int(values[row]),
            Values::Float(values) => Cell::Float(values[row]),
            Values::Bool(values) => Cell::Bool(values[row]),
            Values::Text(texts) => Cell::Text(texts.get(row)),
            Values::Mixed(cells) => cells.get(row).map_or(Cell::None, OwnedCell::view),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        (0..self.len()).map(|row| self.cell(row))
    }

    /// The range is clamped to the rows that exist.
    pub fn slice(&self, rows: Range<usize>) -> Self {
        let rows = rows.start..rows.end.min(self.len());
        if rows.len() == self.len() { self.clone() } else { self.pick(&gather::Run(rows)) }
    }

    /// The given rows in the given order. One past the end is none, as an outer join needs.
    pub fn take(&self, rows: &[usize]) -> Self {
        self.pick(&RowIndices::new(rows))
    }

    /// The error for using this column as numbers, with the cell that kept it from being so.
    pub fn not_numbers(&self) -> Error {
        let kind = match self.column_type() {
            ColumnType::Bool => "bools",
            ColumnType::Mixed => "values of mixed types",
            _ => "text",
        };
        let problem = format!("column {} holds {kind}, not numbers", quote_name(self.name()));
        if let Some(Origin::Mismatch { file, mismatch }) = self.contents.origin.as_deref() {
            let Mismatch { place, cell, reason } = mismatch;
            let (cell, remedy) = (quote(cell), reason.remedy(self.name(), cell));
            return Error(format!("{problem}: {file}, line {place} has {cell}, {reason}{remedy}"));
        }
        let mut evidence = Evidence::default();
        for (row, cell) in self.cells().enumerate() {
            match cell {
                Cell::Text(text) => evidence.observe(text, row),
                Cell::Bool(truth) => evidence.observe(if truth { "true" } else { "false" }, row),
                Cell::Other(other) => evidence.observe(&other.text(), row),
                _ => {}
            }
        }
        Error(match evidence.into_mismatch() {
            Some(Mismatch { place, cell, reason }) => {
                format!("{problem}: row {place} has {}, {reason}", quote(&cell))
            }
            None => format!("{problem}; `float` converts it"),
        })
    }

    #[inline]
    pub fn has_value(&self, row: usize) -> bool {
        self.validity().map_or(row < self.len(), |validity| validity.get(row))
    }
}
