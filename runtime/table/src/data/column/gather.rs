//! Choosing rows of a column by their numbers.

use std::ops::Range;
use std::sync::OnceLock;

use quintet_threads as threads;

use super::{Column, Values};
use crate::data::bitmap::Bitmap;
use crate::error::Error;
use crate::kernels::pieces::{PIECE_ROWS, Plain, build, mapped};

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

/// Whatever numbers its rows in 32 bits asks this first.
pub(crate) fn check_row_count(rows: usize) -> Result<(), Error> {
    if rows < NO_ROW as usize {
        return Ok(());
    }
    Err(Error(format!("this needs {rows} rows, but the limit is {}", NO_ROW - 1)))
}

/// The rows to gather from columns of one length, in some form that threads can share.
pub(crate) trait Rows {
    fn count(&self) -> usize;

    /// Which of them a column of that length has, unless it has them all.
    fn inside(&self, length: usize) -> Option<Bitmap>;

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T>;

    fn pick<T: Plain>(&self, values: &[T], absent: T) -> Vec<T> {
        self.map(move |row| values.get(row).copied().unwrap_or(absent))
    }
}

/// Rows by their numbers.
pub(crate) struct Listed<'a, R> {
    rows: &'a [R],
    inside: OnceLock<Option<Bitmap>>,
}

impl<'a, R> Listed<'a, R> {
    pub fn new(rows: &'a [R]) -> Self {
        Self { rows, inside: OnceLock::new() }
    }
}

impl<R: Row> Rows for Listed<'_, R> {
    fn count(&self) -> usize {
        self.rows.len()
    }

    fn inside(&self, length: usize) -> Option<Bitmap> {
        let fits = |rows: &[R]| rows.iter().copied().fold(R::default(), R::max).index() < length;
        let find = || {
            let is_partial = threads::map(self.rows.chunks(PIECE_ROWS), fits).contains(&false);
            is_partial.then(|| Bitmap::marking(self.rows, move |row| row.index() < length))
        };
        self.inside.get_or_init(find).clone()
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        mapped(self.rows, move |row| value(row.index()))
    }
}

impl Column {
    /// A row past the end is none.
    pub(crate) fn gather<R: Row>(&self, rows: impl ExactSizeIterator<Item = R>) -> Self {
        if self.is_unread() {
            return Self::unread(self.name(), rows.len());
        }
        self.pick(&Listed::new(&rows.collect::<Vec<_>>()))
    }

    /// A row past the end is none.
    pub(crate) fn pick(&self, rows: &impl Rows) -> Self {
        let values = match self.values() {
            _ if self.is_unread() => return Self::unread(self.name(), rows.count()),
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
            Some(validity) => Some(Bitmap::marking(&rows.map(|row| validity.get(row)), |bit| bit)),
            None => rows.inside(self.len()),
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

    fn inside(&self, _: usize) -> Option<Bitmap> {
        None
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        let start = self.0.start;
        build(self.count(), |piece, filler| {
            filler.extend((start + piece.start..start + piece.end).map(value));
        })
    }
}
