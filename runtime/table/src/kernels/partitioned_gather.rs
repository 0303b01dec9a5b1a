//! Gathering scattered rows of a table that is larger than the cache.

use quintet_threads as threads;

use super::morsels::{MORSEL_ROWS, Plain, build, thread_ranges, threshold};
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, NO_ROW, Row, RowIndices, Rows, Values};

/// Up to this many rows, a column stays in the cache well enough to be read in any order.
const CACHED_ROWS: usize = threshold(1 << 21, 256);

/// The source is cut into blocks and the result into morsels, both of this many rows.
const SPAN: usize = MORSEL_ROWS;
const _: () = assert!(SPAN <= 1 << u16::BITS);

/// Each thread reads the whole source, so more than this many would only crowd the memory.
const MOST_THREADS: usize = 8;

/// How many neighbouring pairs of rows are looked at to tell whether the rows are scattered.
const SAMPLES: usize = 256;

/// Rows this far apart are in different cache lines.
const FAR: usize = 16;

/// A gather in two steps that stay in the cache, in place of one that misses it at every row. First
/// each block of the source is read once, and gives every morsel of the result the values that it
/// wants. Then each morsel puts its values in order.
pub(crate) struct PartitionedGather<'a, R> {
    rows: RowIndices<'a, R>,
    morsels: Vec<Morsel>,
}

struct Morsel {
    /// Where each wanted row is within its block, block after block.
    offsets: Vec<u16>,
    /// Where each block's offsets start, and the last end.
    starts: Vec<u32>,
    /// For each wanted row, where its offset is.
    places: Vec<u16>,
}

impl Morsel {
    fn new<R: Row>(rows: &[R], source_rows: usize) -> Self {
        let rows = rows.iter().map(|row| row.index().min(source_rows));
        // Block i's cursor is `starts[i + 1]`, so it ends up as the start of block i + 1.
        let mut starts = vec![0u32; source_rows / SPAN + 2];
        rows.clone().for_each(|row| starts[row / SPAN + 1] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        let mut offsets = vec![0; rows.len()];
        let places = rows.map(|row| {
            let cursor = &mut starts[row / SPAN + 1];
            let place = std::mem::replace(cursor, *cursor + 1);
            offsets[place as usize] = (row % SPAN) as u16;
            place as u16
        });
        Self { places: places.collect(), offsets, starts }
    }
}

impl<'a, R: Row> PartitionedGather<'a, R> {
    /// `None` where a direct gather is quicker.
    pub fn plan(rows: &'a [R], source_rows: usize) -> Option<Self> {
        let sizes = CACHED_ROWS.max(source_rows / 4)..NO_ROW as usize;
        if !sizes.contains(&rows.len()) || !sizes.contains(&source_rows) {
            return None;
        }
        let pairs = rows.windows(2).step_by(rows.len() / SAMPLES);
        let jumps = pairs.filter(|pair| pair[0].index().abs_diff(pair[1].index()) >= FAR).count();
        (jumps > SAMPLES / 2).then(|| Self {
            rows: RowIndices::new(rows),
            morsels: threads::map(rows.chunks(SPAN), |rows| Morsel::new(rows, source_rows)),
        })
    }

    /// Whether the column's values would be gathered this way.
    pub fn suits(column: &Column) -> bool {
        match column.values() {
            Values::Int(_) | Values::Float(_) => true,
            Values::Text(texts) => texts.is_repetitive(),
            Values::Bool(_) | Values::Mixed(_) => false,
        }
    }
}

impl<R: Row> Rows for PartitionedGather<'_, R> {
    fn count(&self) -> usize {
        self.rows.count()
    }

    fn in_bounds(&self, length: usize) -> Option<Bitmap> {
        self.rows.in_bounds(length)
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        self.rows.map(value)
    }

    fn pick<T: Plain>(&self, values: &[T], absent: T) -> Vec<T> {
        let mut picked = build(self.count(), |_, _| {});
        let share =
            thread_ranges(picked.len(), MOST_THREADS).next().map_or(SPAN, |rows| rows.len());
        let shares = self.morsels.chunks(share.div_ceil(SPAN)).zip(picked.chunks_mut(share));
        threads::map(shares, |(morsels, picked)| gather_morsels(morsels, values, absent, picked));
        picked
    }
}

fn gather_morsels<T: Plain>(morsels: &[Morsel], values: &[T], absent: T, picked: &mut [T]) {
    // Memory is far quicker read in order, and a copy is then in the cache.
    let mut copy = vec![absent; SPAN].into_boxed_slice();
    for block in 0..=values.len() / SPAN {
        let source = &values[block * SPAN..values.len().min((block + 1) * SPAN)];
        copy[..source.len()].copy_from_slice(source);
        copy[source.len()..].fill(absent);
        for (morsel, slots) in morsels.iter().zip(picked.chunks_mut(SPAN)) {
            let run = morsel.starts[block] as usize..morsel.starts[block + 1] as usize;
            let pairs = slots[run.clone()].iter_mut().zip(&morsel.offsets[run]);
            pairs.for_each(|(slot, &offset)| *slot = copy[usize::from(offset)]);
        }
    }
    for (morsel, slots) in morsels.iter().zip(picked.chunks_mut(SPAN)) {
        copy[..slots.len()].copy_from_slice(slots);
        let pairs = slots.iter_mut().zip(&morsel.places);
        pairs.for_each(|(slot, &place)| *slot = copy[usize::from(place)]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gathers_what_a_direct_gather_does() {
        let mut rows: Vec<usize> = (0..CACHED_ROWS + 5).collect();
        assert!(PartitionedGather::plan(&rows, CACHED_ROWS).is_none());
        fastrand::Rng::with_seed(1).shuffle(&mut rows);
        let gather = PartitionedGather::plan(&rows, CACHED_ROWS).unwrap();
        let thirds: Vec<usize> = (0..CACHED_ROWS).map(|row| row % 3).collect();
        for column in [
            Column::from_ints("n", (0..CACHED_ROWS as i64).map(Some)),
            Column::from_texts("t", [Some("a"), None, Some("b")]).take(&thirds),
        ] {
            assert!(column.pick(&gather).cells().eq(column.take(&rows).cells()));
        }
    }
}
