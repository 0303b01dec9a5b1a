//! Choosing rows of a column by their numbers.

use std::ops::Range;
use std::sync::OnceLock;

use quintet_threads as threads;

use super::{Column, Values};
use crate::data::bitmap::Bitmap;
use crate::error::Error;
use crate::kernels::morsels::{MORSEL_ROWS, Plain, build, mapped};

/// A row's number. Half the width of `usize` halves the memory that sorting and joining move.
pub(crate) trait Row: Plain + Ord {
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

/// Every operation that numbers its rows in 32 bits calls this first.
pub(crate) fn check_row_count(rows: usize) -> Result<(), Error> {
    if rows < NO_ROW as usize {
        return Ok(());
    }
    Err(Error(format!("this needs {rows} rows, but the limit is {}", NO_ROW - 1)))
}

/// The rows to gather from columns of one length, in some form that threads can share.
pub(crate) trait Rows {
    fn count(&self) -> usize;

    /// Which of the rows exist in a column of that length, or `None` if they all do.
    fn in_bounds(&self, length: usize) -> Option<Bitmap>;

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T>;

    fn pick<T: Plain>(&self, values: &[T], absent: T) -> Vec<T> {
        self.map(move |row| values.get(row).copied().unwrap_or(absent))
    }
}

/// Rows by their numbers.
pub(crate) struct RowIndices<'a, R> {
    rows: &'a [R],
    in_bounds: OnceLock<Option<Bitmap>>,
}

impl<'a, R> RowIndices<'a, R> {
    pub fn new(rows: &'a [R]) -> Self {
        Self { rows, in_bounds: OnceLock::new() }
    }
}

impl<R: Row> Rows for RowIndices<'_, R> {
    fn count(&self) -> usize {
        self.rows.len()
    }

    fn in_bounds(&self, length: usize) -> Option<Bitmap> {
        let fits = |rows: &[R]| rows.iter().copied().fold(R::default(), R::max).index() < length;
        let find = || {
            let is_partial = threads::map(self.rows.chunks(MORSEL_ROWS), fits).contains(&false);
            is_partial.then(|| Bitmap::from_predicate(self.rows, move |row| row.index() < length))
        };
        self.in_bounds.get_or_init(find).clone()
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        mapped(self.rows, move |row| value(row.index()))
    }
}

impl Column {
    /// A row past the end is none.
    pub(crate) fn gather<R: Row>(&self, rows: impl ExactSizeIterator<Item = R>) -> Self {
        if self.is_pruned() {
            return Self::pruned(self.name(), rows.len());
        }
        self.pick(&RowIndices::new(&rows.collect::<Vec<_>>()))
    }

    /// A row past the end is none.
    pub(crate) fn pick(&self, rows: &impl Rows) -> Self {
        let values = match self.values() {
            _ if self.is_pruned() => return Self::pruned(self.name(), rows.count()),
            Values::Int(values) => Values::Int(rows.pick(values, 0)),
            Values::Float(values) => Values::Float(rows.pick(values, 0.0)),
            Values::Bool(values) => Values::Bool(rows.pick(values, false)),
            Values::Text(texts) => Values::Text(texts.pick(rows)),
            // The runtime's lists count their references without locks, so they stay on this thread.
            Values::Mixed(cells) => {
                let cell = |row: usize| cells.get(row).cloned().unwrap_or_default();
                Values::Mixed(rows.map(|row| row).into_iter().map(cell).collect())
            }
        };
        let validity = match self.validity() {
            Some(validity) => {
                Some(Bitmap::from_predicate(&rows.map(|row| validity.get(row)), |bit| bit))
            }
            None => rows.in_bounds(self.len()),
        };
        Self::assembled(self.name(), values, rows.count(), validity, self.contents.origin.clone())
    }
}

/// Neighbouring rows, all of which exist.
pub(super) struct Run(pub Range<usize>);

impl Rows for Run {
    fn count(&self) -> usize {
        self.0.len()
    }

    fn in_bounds(&self, _: usize) -> Option<Bitmap> {
        None
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        let start = self.0.start;
        build(self.count(), |morsel, filler| {
            filler.extend((start + morsel.start..start + morsel.end).map(value));
        })
    }
}
