//! Choosing rows of a column by their numbers.

use super::{Column, Values};
use crate::bitmap::Bitmap;
use crate::error::Error;

/// A row's number. Half the width of `usize` halves the memory that sorting and joining move.
pub(crate) trait Row: Copy {
    fn index(self) -> usize;
}

impl Row for u32 {
    #[inline]
    fn index(self) -> usize {
        if self == NO_ROW { usize::MAX } else { self as usize }
    }
}

impl Row for usize {
    #[inline]
    fn index(self) -> usize {
        self
    }
}

/// Gathering this gives none.
pub(crate) const NO_ROW: u32 = u32::MAX;

/// Whatever numbers its rows in 32 bits asks this first.
pub(crate) fn check_row_count(rows: usize) -> Result<(), Error> {
    if rows < NO_ROW as usize {
        return Ok(());
    }
    Err(Error(format!("this needs {rows} rows, but the limit is {}", NO_ROW - 1)))
}

impl Column {
    /// A row past the end is none.
    pub(crate) fn gather<R: Row>(&self, rows: impl ExactSizeIterator<Item = R> + Clone) -> Self {
        fn pick<T: Clone + Default>(values: &[T], rows: impl Iterator<Item = usize>) -> Vec<T> {
            rows.map(|row| values.get(row).cloned().unwrap_or_default()).collect()
        }
        let (rows, length) = (rows.map(R::index), self.len());
        let validity = match self.validity() {
            Some(validity) => rows.clone().map(|row| validity.get(row)).collect(),
            None if rows.clone().all(|row| row < length) => Bitmap::filled(rows.len(), true),
            None => rows.clone().map(|row| row < length).collect(),
        };
        let values = match self.values() {
            Values::Int(values) => Values::Int(pick(values, rows)),
            Values::Float(values) => Values::Float(pick(values, rows)),
            Values::Bool(values) => Values::Bool(pick(values, rows)),
            Values::Text(texts) => Values::Text(texts.gather(rows)),
            Values::Mixed(cells) => Values::Mixed(pick(cells, rows)),
        };
        Self::from_parts(self.name(), values, validity, self.contents.origin.clone())
    }
}
