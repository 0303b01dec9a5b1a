//! Cutting rows into morsels, which threads take one at a time, and morsels into batches that fit
//! the cache.
//!
//! The cuts depend only on the data, so a result is the same on any number of threads. A table of
//! one morsel starts no thread.

use std::ops::Range;

use quintet_threads::{self as threads, Filler};

/// A size at which the algorithm changes. This crate's unit tests get `small`, so that their small
/// tables take every path.
pub(crate) const fn threshold(real: usize, small: usize) -> usize {
    if cfg!(test) { small } else { real }
}

/// A multiple of 64, so that a morsel has whole words of a bitmap.
pub(crate) const MORSEL_ROWS: usize = threshold(1 << 16, 64);

pub(crate) const BATCH_ROWS: usize = threshold(1024, 24);

pub(crate) fn cut(rows: Range<usize>, step: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    let end = rows.end;
    rows.step_by(step).map(move |start| start..end.min(start + step))
}

pub(crate) fn morsels(rows: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    cut(0..rows, MORSEL_ROWS)
}

pub(crate) fn batches(rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    cut(rows, BATCH_ROWS)
}

/// One range of whole morsels for each thread, up to `most`. Only for work whose result does not
/// depend on where the rows are cut.
pub(crate) fn thread_ranges(
    rows: usize,
    most: usize,
) -> impl Iterator<Item = Range<usize>> + Clone {
    let count = if rows > MORSEL_ROWS { threads::count().min(most) } else { 1 };
    cut(0..rows, rows.div_ceil(count).max(1).next_multiple_of(MORSEL_ROWS))
}

/// A value for each row, which `work` gives a morsel at a time.
pub(crate) fn build<T: Plain>(
    rows: usize,
    work: impl Fn(Range<usize>, &mut Filler<T>) + Sync,
) -> Vec<T> {
    threads::fill(morsels(rows).map(|morsel| (morsel.clone(), morsel.len())), work)
}

pub(crate) fn mapped<S: Copy + Sync, T: Plain>(
    source: &[S],
    change: impl Fn(S) -> T + Sync + Copy,
) -> Vec<T> {
    // A copy of the closure keeps what it captures in registers.
    build(source.len(), |morsel, filler| filler.extend(source[morsel].iter().copied().map(change)))
}

/// A value that any thread may copy. The cells of a mixed column are not `Plain`.
pub(crate) trait Plain: Copy + Default + Send + Sync {}

impl<T: Copy + Default + Send + Sync> Plain for T {}
