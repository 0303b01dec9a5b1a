//! Key columns as one machine word for each row, so that grouping, joining and sorting need not
//! know their types. The words are worked out a batch at a time, and not kept.
//!
//! Everything here takes columns that have passed `check_row_count`.

mod grouping;
mod mixed;
mod numbering;
mod source;
mod text;

use std::ops::Range;

pub(crate) use grouping::{Grouping, MOST_SLOTS};
pub(crate) use mixed::exact_int;
pub(crate) use numbering::Numbering;

use self::source::{Source, float_word};
use super::morsels::{BATCH_ROWS, Plain, batches, build, morsels};
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, Values};

/// Two rows have the same word exactly when they have the same key.
pub(crate) struct Keys<'a> {
    /// The digits of a word, the most significant first.
    digits: Vec<Digit<'a>>,
    pub rows: usize,
    /// No word is larger.
    pub largest: u64,
}

struct Digit<'a> {
    source: Source<'a>,
    /// The rows that are none have the largest word.
    validity: Option<&'a Bitmap>,
    largest: u64,
}

impl<'a> Keys<'a> {
    fn new(source: Source<'a>, rows: usize, largest: u64) -> Self {
        Self { digits: vec![Digit { source, validity: None, largest }], rows, largest }
    }

    /// The numbers are below `count`.
    fn of_numbers(numbers: Vec<u32>, count: usize) -> Self {
        let rows = numbers.len();
        Self::new(Source::Codes(numbers.into()), rows, count.saturating_sub(1) as u64)
    }

    /// Each code picks one of the words, which are below `count`.
    pub fn of_codes(codes: &'a [u32], words: Vec<u32>, count: usize) -> Self {
        Self::new(Source::Recoded { codes, words }, codes.len(), count.saturating_sub(1) as u64)
    }

    /// None equals none, NaN equals NaN, and the two zeros are equal. The words of numbers and
    /// bools also sort as they do, with NaN and then none last in either direction.
    pub fn ordered(column: &'a Column, descending: bool) -> Self {
        let (rows, validity) = (column.len(), column.validity());
        let keys = match column.values() {
            Values::Int(values) => {
                let flip = if descending { u64::MAX >> 1 } else { 1 << 63 };
                let (least, span) = range_of(values, validity, |value| value as u64 ^ flip);
                Self::new(Source::Ints { values, flip, least }, rows, span)
            }
            Values::Float(values) => {
                let (least, span) = range_of(values, validity, |own| float_word(own, descending));
                Self::new(Source::Floats { values, descending, least }, rows, span)
            }
            Values::Bool(values) => Self::new(Source::Bools { values, descending }, rows, 1),
            Values::Text(texts) => text::keys(texts),
            Values::Mixed(_) if column.is_pruned() => return Self::of_numbers(vec![0; rows], 1),
            Values::Mixed(cells) => return mixed::keys(cells),
        };
        keys.with_none_last(column)
    }

    /// One key for all the columns together.
    fn of_all(columns: &'a [Column]) -> Self {
        let keys = columns.iter().map(|column| Self::ordered(column, false));
        let combined = keys.reduce(|mut major, mut minor| {
            while !major.has_room_for(&minor) {
                let wider = if major.largest > minor.largest { &mut major } else { &mut minor };
                *wider = Numbering::new(wider).into_keys();
            }
            major.absorb(minor);
            major
        });
        combined.unwrap_or_else(|| Self::of_numbers(Vec::new(), 0))
    }

    /// Gives the rows that are none a word of their own, above the others. The keys are those of
    /// this column alone.
    pub fn with_none_last(mut self, column: &'a Column) -> Self {
        let Some(validity) = column.validity() else { return self };
        if self.largest == u64::MAX {
            self = self.without_last_word();
        }
        self.largest += 1;
        for digit in &mut self.digits {
            (digit.validity, digit.largest) = (Some(validity), self.largest);
        }
        self
    }

    /// There are fewer rows than words, so some word is unused, and those above it can move down.
    fn without_last_word(&self) -> Self {
        let (mut words, mut is_used) = (self.mapped(|word| word), vec![false; self.rows + 1]);
        for &word in &words {
            if let Some(used) = usize::try_from(word).ok().and_then(|word| is_used.get_mut(word)) {
                *used = true;
            }
        }
        let unused = is_used.iter().take_while(|&&used| used).count() as u64;
        words.iter_mut().for_each(|word| *word -= u64::from(*word > unused));
        Self::new(Source::Words(words), self.rows, u64::MAX - 1)
    }

    pub fn has_room_for(&self, minor: &Self) -> bool {
        let top = minor.largest.checked_add(1).and_then(|radix| self.largest.checked_mul(radix));
        top.and_then(|top| top.checked_add(minor.largest)).is_some()
    }

    /// Takes in a less significant key, for which there must be room.
    pub fn absorb(&mut self, minor: Self) {
        self.largest = self.largest * (minor.largest + 1) + minor.largest;
        self.digits.extend(minor.digits);
    }

    /// The same keys, worked out once for reading in any order.
    pub fn stored(&self) -> Self {
        Self::new(Source::Words(self.mapped(|word| word)), self.rows, self.largest)
    }

    #[inline]
    pub fn word(&self, row: usize) -> u64 {
        if let [Digit { source: Source::Words(words), validity: None, .. }] = &self.digits[..] {
            return words[row];
        }
        let mut word = [0];
        self.read(row..row + 1, &mut word);
        word[0]
    }

    pub fn words(&self, rows: Range<usize>) -> Vec<u64> {
        let mut words = Vec::with_capacity(rows.len());
        self.each_batch(rows, |_, batch| words.extend_from_slice(batch));
        words
    }

    /// Calls `visit` with the first row and the words of one batch after another.
    fn each_batch(&self, rows: Range<usize>, mut visit: impl FnMut(usize, &[u64])) {
        let mut buffer = vec![0; BATCH_ROWS.min(rows.len())];
        for batch in batches(rows) {
            let words = &mut buffer[..batch.len()];
            self.read(batch.clone(), words);
            visit(batch.start, words);
        }
    }

    fn mapped<T: Plain>(&self, change: impl Fn(u64) -> T + Sync + Copy) -> Vec<T> {
        build(self.rows, |morsel, filler| {
            self.each_batch(morsel, |_, words| filler.extend(words.iter().copied().map(change)));
        })
    }

    /// For at most a batch of rows.
    fn read(&self, rows: Range<usize>, words: &mut [u64]) {
        let Some((first, rest)) = self.digits.split_first() else { return };
        first.read(rows.clone(), words);
        for digit in rest {
            let radix = digit.largest + 1;
            let append = |word: &mut u64, low| *word = *word * radix + low;
            if digit.validity.is_none() {
                digit.source.read(rows.clone(), words, append);
                continue;
            }
            let mut lows = vec![0; words.len()];
            digit.read(rows.clone(), &mut lows);
            words.iter_mut().zip(&lows).for_each(|(word, &low)| append(word, low));
        }
    }
}

impl Digit<'_> {
    fn read(&self, rows: Range<usize>, words: &mut [u64]) {
        self.source.read(rows.clone(), words, |place, word| *place = word);
        if let Some(validity) = self.validity {
            let gaps = validity.clear_within(rows.clone());
            gaps.for_each(|row| words[row - rows.start] = self.largest);
        }
    }
}

/// The least word of the rows that have a value, and how far above it the most is.
pub(crate) fn range_of<T: Plain>(
    values: &[T],
    validity: Option<&Bitmap>,
    word: impl Fn(T) -> u64 + Sync,
) -> (u64, u64) {
    let ranges = quintet_threads::map(morsels(values.len()), |morsel| match validity {
        Some(validity) => {
            bounds(morsel.filter(|&row| validity.get(row)).map(|row| word(values[row])))
        }
        None => {
            // Scanning two halves at once gives the processor two independent chains of
            // comparisons.
            let values = &values[morsel];
            let halves = values[..values.len().div_ceil(2)].iter().zip(&values[values.len() / 2..]);
            let (low, high) = halves.fold((NOTHING, NOTHING), |(low, high), (&one, &other)| {
                (widened(low, word(one)), widened(high, word(other)))
            });
            (low.0.min(high.0), low.1.max(high.1))
        }
    });
    let ranges = ranges.into_iter().filter(|(least, most)| least <= most);
    let (least, most) = bounds(ranges.flat_map(<[u64; 2]>::from));
    (least, most.saturating_sub(least))
}

const NOTHING: (u64, u64) = (u64::MAX, 0);

#[inline]
fn widened((least, most): (u64, u64), word: u64) -> (u64, u64) {
    (least.min(word), most.max(word))
}

/// The least and the most.
pub(crate) fn bounds(words: impl Iterator<Item = u64>) -> (u64, u64) {
    words.fold(NOTHING, widened)
}
