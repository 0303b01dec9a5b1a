//! Gathering scattered rows of a table that is larger than the cache.

use quintet_threads as threads;

use super::pieces::{PIECE_ROWS, Plain, build, shares, threshold};
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, Listed, NO_ROW, Row, Rows, Values};

/// Up to this many rows, a column is near enough to be read in any order.
const CACHED_ROWS: usize = threshold(1 << 21, 256);

/// The source is cut into blocks and the result into pieces, both of this many rows.
const SPAN: usize = PIECE_ROWS;
const _: () = assert!(SPAN <= 1 << u16::BITS);

/// Each thread reads the whole source, so more than this many would only crowd the memory.
const MOST_THREADS: usize = 8;

/// How many neighbouring pairs of rows are looked at to tell whether the rows are scattered.
const SAMPLES: usize = 256;

/// Rows this far apart are in different cache lines.
const FAR: usize = 16;

/// Two steps that stay in the cache, in place of one that misses it at every row. Each block in turn
/// gives every piece the values that it wants, and then each piece puts its values in order.
pub(crate) struct Route<'a, R> {
    rows: Listed<'a, R>,
    pieces: Vec<Piece>,
}

struct Piece {
    /// Where each wanted row is within its block, block after block.
    offsets: Vec<u16>,
    /// Where each block's offsets start, and the last end.
    starts: Vec<u32>,
    /// For each wanted row, where its offset is.
    places: Vec<u16>,
}

impl Piece {
    fn new<R: Row>(rows: &[R], source_rows: usize) -> Self {
        let rows = rows.iter().map(|row| row.index().min(source_rows));
        // Each block's cursor stands one place up, and so ends as the start of the next.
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

impl<'a, R: Row> Route<'a, R> {
    /// `None` where going directly is quicker.
    pub fn plan(rows: &'a [R], source_rows: usize) -> Option<Self> {
        let sizes = CACHED_ROWS.max(source_rows / 4)..NO_ROW as usize;
        if !sizes.contains(&rows.len()) || !sizes.contains(&source_rows) {
            return None;
        }
        let pairs = rows.windows(2).step_by(rows.len() / SAMPLES);
        let jumps = pairs.filter(|pair| pair[0].index().abs_diff(pair[1].index()) >= FAR).count();
        (jumps > SAMPLES / 2).then(|| Self {
            rows: Listed::new(rows),
            pieces: threads::map(rows.chunks(SPAN), |rows| Piece::new(rows, source_rows)),
        })
    }

    /// Whether the column's values would take the route.
    pub fn suits(column: &Column) -> bool {
        match column.values() {
            Values::Int(_) | Values::Float(_) => true,
            Values::Text(texts) => texts.is_repetitive(),
            Values::Bool(_) | Values::Mixed(_) => false,
        }
    }
}

impl<R: Row> Rows for Route<'_, R> {
    fn count(&self) -> usize {
        self.rows.count()
    }

    fn inside(&self, length: usize) -> Option<Bitmap> {
        self.rows.inside(length)
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        self.rows.map(value)
    }

    fn pick<T: Plain>(&self, values: &[T], absent: T) -> Vec<T> {
        let mut picked = build(self.count(), |_, _| {});
        let share = shares(picked.len(), MOST_THREADS).next().map_or(SPAN, |rows| rows.len());
        let shares = self.pieces.chunks(share.div_ceil(SPAN)).zip(picked.chunks_mut(share));
        threads::map(shares, |(pieces, picked)| follow(pieces, values, absent, picked));
        picked
    }
}

fn follow<T: Plain>(pieces: &[Piece], values: &[T], absent: T, picked: &mut [T]) {
    // Memory is far quicker read in order, and a copy is then in the cache.
    let mut copy = vec![absent; SPAN].into_boxed_slice();
    for block in 0..=values.len() / SPAN {
        let source = &values[block * SPAN..values.len().min((block + 1) * SPAN)];
        copy[..source.len()].copy_from_slice(source);
        copy[source.len()..].fill(absent);
        for (piece, slots) in pieces.iter().zip(picked.chunks_mut(SPAN)) {
            let run = piece.starts[block] as usize..piece.starts[block + 1] as usize;
            let pairs = slots[run.clone()].iter_mut().zip(&piece.offsets[run]);
            pairs.for_each(|(slot, &offset)| *slot = copy[usize::from(offset)]);
        }
    }
    for (piece, slots) in pieces.iter().zip(picked.chunks_mut(SPAN)) {
        copy[..slots.len()].copy_from_slice(slots);
        let pairs = slots.iter_mut().zip(&piece.places);
        pairs.for_each(|(slot, &place)| *slot = copy[usize::from(place)]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_gathers_what_going_directly_does() {
        let mut rows: Vec<usize> = (0..CACHED_ROWS + 5).collect();
        assert!(Route::plan(&rows, CACHED_ROWS).is_none());
        fastrand::Rng::with_seed(1).shuffle(&mut rows);
        let route = Route::plan(&rows, CACHED_ROWS).unwrap();
        let thirds: Vec<usize> = (0..CACHED_ROWS).map(|row| row % 3).collect();
        for column in [
            Column::from_ints("n", (0..CACHED_ROWS as i64).map(Some)),
            Column::from_texts("t", [Some("a"), None, Some("b")]).take(&thirds),
        ] {
            assert!(column.pick(&route).cells().eq(column.take(&rows).cells()));
        }
    }
}
