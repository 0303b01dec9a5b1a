//! Choosing rows of a column by their numbers.

use super::{Column, Values};
use crate::bitmap::Bitmap;
use crate::error::Error;

/// A row's number. Half the width of `usize` halves the memory that sorting and joining move.
pub(crate) trait Row: Copy + Default + Ord {
    fn index(self) -> usize;
}

impl Row for u32 {
    #[inline]
    fn index(self) -> usize {
        self as usize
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
        if self.is_unread() {
            return Self::unread(self.name(), rows.len());
        }
        let indices = rows.clone().map(R::index);
        let values = match self.values() {
            Values::Int(values) => Values::Int(pick(values, indices)),
            Values::Float(values) => Values::Float(pick(values, indices)),
            Values::Bool(values) => Values::Bool(pick(values, indices)),
            Values::Text(texts) => Values::Text(texts.gather(indices)),
            Values::Mixed(cells) => Values::Mixed(pick(cells, indices)),
        };
        self.gathered(values, rows)
    }

    /// The column of those rows, given their values.
    pub(crate) fn gathered<R: Row>(
        &self,
        values: Values,
        rows: impl ExactSizeIterator<Item = R> + Clone,
    ) -> Self {
        let is_inside = |row: R| row.index() < self.len();
        let validity = match self.validity() {
            Some(validity) => rows.map(|row| validity.get(row.index())).collect(),
            None if rows.clone().fold(R::default(), R::max).index() < self.len() => {
                Bitmap::filled(rows.len(), true)
            }
            None => rows.map(is_inside).collect(),
        };
        Self::from_parts(self.name(), values, validity, self.contents.origin.clone())
    }
}
