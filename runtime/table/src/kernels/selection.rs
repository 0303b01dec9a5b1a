//! Some of a table's rows in their own order, as a bit for each.

use quintet_threads as threads;

use super::pieces::{PIECE_ROWS, Plain};
use crate::data::bitmap::Bitmap;
use crate::data::column::Rows;

const PIECE_WORDS: usize = PIECE_ROWS / 64;

pub(crate) struct Selection {
    marks: Bitmap,
    /// How many rows each piece keeps.
    counts: Vec<usize>,
}

impl Selection {
    pub fn new(marks: Bitmap) -> Self {
        let count = |words: &[u64]| words.iter().map(|word| word.count_ones() as usize).sum();
        Self { counts: marks.words().chunks(PIECE_WORDS).map(count).collect(), marks }
    }
}

impl Rows for Selection {
    fn count(&self) -> usize {
        self.counts.iter().sum()
    }

    fn inside(&self, _: usize) -> Option<Bitmap> {
        None
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        let pieces = self.marks.words().chunks(PIECE_WORDS).enumerate();
        threads::fill(pieces.zip(self.counts.iter().copied()), |(piece, words), filler| {
            for (mut word, start) in words.iter().copied().zip((piece * PIECE_ROWS..).step_by(64)) {
                filler.extend((0..word.count_ones()).map(move |_| {
                    let row = start + word.trailing_zeros() as usize;
                    word &= word - 1;
                    value(row)
                }));
            }
        })
    }
}
