//! Cutting rows into pieces for threads, and pieces into batches for the cache.
//!
//! The cuts depend only on the data, so a result is the same on any number of threads. A table of
//! one piece starts no thread.

use std::ops::Range;

use quintet_threads::{self as threads, Filler};

/// A size at which the method changes. This crate's unit tests get the small one, so that their
/// small tables take every path.
pub(crate) const fn threshold(real: usize, small: usize) -> usize {
    if cfg!(test) { small } else { real }
}

/// A multiple of 64, so that a piece has whole words of a bitmap.
pub(crate) const PIECE_ROWS: usize = threshold(1 << 16, 64);

pub(crate) const BATCH_ROWS: usize = threshold(1024, 24);

pub(crate) fn cut(rows: Range<usize>, step: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let end = rows.end;
    rows.step_by(step).map(move |start| start..end.min(start + step))
}

pub(crate) fn pieces(rows: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    cut(0..rows, PIECE_ROWS)
}

pub(crate) fn batches(rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    cut(rows, BATCH_ROWS)
}

/// A run of whole pieces for each thread, up to `most`, for work whose result no cut can change.
pub(crate) fn shares(rows: usize, most: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let count = if rows > PIECE_ROWS { threads::count().min(most) } else { 1 };
    cut(0..rows, rows.div_ceil(count).max(1).next_multiple_of(PIECE_ROWS))
}

/// A value for each row, which `work` gives a piece at a time.
pub(crate) fn build<T: Plain>(
    rows: usize,
    work: impl Fn(Range<usize>, &mut Filler<T>) + Sync,
) -> Vec<T> {
    threads::fill(pieces(rows).map(|piece| (piece.clone(), piece.len())), work)
}

pub(crate) fn mapped<S: Copy + Sync, T: Plain>(
    source: &[S],
    change: impl Fn(S) -> T + Sync + Copy,
) -> Vec<T> {
    // A copy of the closure keeps what it captures in registers.
    build(source.len(), |piece, filler| filler.extend(source[piece].iter().copied().map(change)))
}

/// What any thread may copy. The cells of a mixed column are not.
pub(crate) trait Plain: Copy + Default + Send + Sync {}

impl<T: Copy + Default + Send + Sync> Plain for T {}
