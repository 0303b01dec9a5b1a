//! Some of a table's rows in their own order, as a bit for each.

use quintet_threads as threads;

use super::morsels::{MORSEL_ROWS, Plain};
use crate::data::bitmap::Bitmap;
use crate::data::column::Rows;

const MORSEL_WORDS: usize = MORSEL_ROWS / 64;

pub(crate) struct Selection {
    marks: Bitmap,
    /// How many rows each morsel keeps.
    counts: Vec<usize>,
}

impl Selection {
    pub fn new(marks: Bitmap) -> Self {
        let count = |words: &[u64]| words.iter().map(|word| word.count_ones() as usize).sum();
        Self { counts: marks.words().chunks(MORSEL_WORDS).map(count).collect(), marks }
    }
}

impl Rows for Selection {
    fn count(&self) -> usize {
        self.counts.iter().sum()
    }

    fn in_bounds(&self, _: usize) -> Option<Bitmap> {
        None
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        let morsels = self.marks.words().chunks(MORSEL_WORDS).enumerate();
        threads::fill(morsels.zip(self.counts.iter().copied()), |(morsel, words), filler| {
            for (mut word, start) in words.iter().copied().zip((morsel * MORSEL_ROWS..).step_by(64))
            {
                filler.extend((0..word.count_ones()).map(move |_| {
                    let row = start + word.trailing_zeros() as usize;
                    word &= word - 1;
                    value(row)
                }));
            }
        })
    }
}
