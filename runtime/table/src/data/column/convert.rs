//! Seeing a column as the type that an operation needs.

use super::{Column, ColumnType, Values};
use crate::data::cell::Cell;
use crate::data::texts::Texts;
use crate::error::{Error, counted, quote_name};
use crate::kernels::morsels::mapped;

impl Column {
    /// `values` has `length` rows, and none of them is none.
    pub(crate) fn complete(name: &str, values: Values, length: usize) -> Self {
        Self::assembled(name, values, length, None, None)
    }

    /// The same name and the same rows none, over other values.
    pub(crate) fn with_values(&self, values: Values) -> Self {
        Self::assembled(self.name(), values, self.len(), self.validity().cloned(), None)
    }

    /// A column like this one whose rows are those strings, which may be its dictionary.
    pub(crate) fn with_strings(&self, strings: &Texts) -> Self {
        let origin = self.contents.origin.clone();
        Self::assembled(self.name(), Values::Text(strings.clone()), strings.len(), None, origin)
    }

    /// The type must hold every value that the column has.
    pub fn converted(&self, column_type: ColumnType) -> Self {
        match (self.values(), column_type) {
            _ if self.column_type() == column_type => self.clone(),
            (Values::Int(values), ColumnType::Float) => {
                self.with_values(Values::Float(mapped(values, |value| value as f64)))
            }
            _ => Self::of_type(self.name(), column_type, self.cells()),
        }
    }

    /// Gives a mixed column one type if its remaining rows allow that.
    pub fn narrowed(&self) -> Self {
        match self.values() {
            Values::Mixed(_) => Self::from_cells(self.name(), self.cells()),
            _ => self.clone(),
        }
    }

    /// Ints or floats, with bools as 0 and 1.
    pub(crate) fn to_numbers(&self) -> Result<Self, Error> {
        let numbers = match self.values() {
            Values::Bool(values) => self.with_values(Values::Int(mapped(values, i64::from))),
            Values::Mixed(_) => {
                let count =
                    |cell| if let Cell::Bool(x) = cell { Cell::Int(x.into()) } else { cell };
                Self::from_cells(self.name(), self.cells().map(count))
            }
            _ => self.clone(),
        };
        match numbers.column_type() {
            ColumnType::Int | ColumnType::Float => Ok(numbers),
            _ => Err(self.not_numbers()),
        }
    }

    /// Of one type, so that any two values have an order.
    pub(crate) fn to_ordered(&self) -> Result<Self, Error> {
        let narrowed = self.narrowed();
        if narrowed.column_type() != ColumnType::Mixed {
            return Ok(narrowed);
        }
        let name = quote_name(self.name());
        Err(Error(format!("cannot order column {name}, which is not all numbers, text or bools")))
    }

    /// A column of bools. `subject` is what the error calls it.
    pub(crate) fn to_mask(&self, subject: &str) -> Result<Self, Error> {
        let narrowed = self.narrowed();
        match narrowed.column_type() {
            own if own != ColumnType::Bool && !self.is_all_none() => {
                Err(Error(format!("{subject} must hold bools, not {own}")))
            }
            _ => Ok(narrowed.converted(ColumnType::Bool)),
        }
    }

    /// False where a row is none, and empty unless the column holds bools.
    pub(crate) fn truths(&self) -> &[bool] {
        if let Values::Bool(values) = self.values() { values } else { &[] }
    }

    /// `subject` is what the error calls this column.
    pub(crate) fn check_length(&self, subject: &str, rows: usize) -> Result<(), Error> {
        if self.len() == rows {
            return Ok(());
        }
        let own = counted(self.len(), "row");
        Err(Error(format!("{subject} has {own}, but the table has {rows}")))
    }
}
