//! Key columns as one machine word for each row, so that grouping, joining and sorting need not
//! know their types.
//!
//! Everything here takes columns that have passed `check_row_count`.

mod mixed;
mod numbering;
mod text;

pub(crate) use mixed::exact_int;
pub(crate) use numbering::Numbering;

use crate::column::{Column, Values};

/// Two rows have the same word exactly when they have the same key.
pub(crate) struct Keys {
    pub words: Vec<u64>,
    /// No word is larger.
    pub largest: u64,
}

impl Keys {
    /// None equals none, NaN equals NaN, and the two zeros are equal.
    pub fn of(column: &Column) -> Self {
        match column.values() {
            Values::Text(texts) => text::keys(texts).with_none_last(column),
            Values::Mixed(cells) => mixed::keys(cells),
            Values::Int(values) => Self::of_ints(values, false).with_none_last(column),
            Values::Float(values) => Self::of_floats(values, false).with_none_last(column),
            Values::Bool(values) => Self::of_ints(values, false).with_none_last(column),
        }
    }

    /// The words sort as the values do.
    pub fn of_ints<T: Copy + Into<i64>>(values: &[T], descending: bool) -> Self {
        let flip = if descending { u64::MAX >> 1 } else { 1 << 63 };
        Self::from_zero(values.iter().map(|&value| value.into() as u64 ^ flip))
    }

    /// The words sort as the values do, with NaN last in either direction.
    pub fn of_floats(values: &[f64], descending: bool) -> Self {
        Self::from_zero(values.iter().map(|&value| {
            // Adding zero gives both zeros the same bits.
            let bits = (if descending { -value } else { value } + 0.0).to_bits();
            let word = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
            if value.is_nan() { u64::MAX - 1 } else { word }
        }))
    }

    fn from_zero(words: impl Iterator<Item = u64> + Clone) -> Self {
        let (least, most) = bounds(words.clone());
        Self {
            words: words.map(|word| word - least).collect(),
            largest: most.saturating_sub(least),
        }
    }

    /// Gives the rows that are none a word of their own, above the others.
    pub fn with_none_last(mut self, column: &Column) -> Self {
        let Some(validity) = column.validity() else { return self };
        if self.largest == u64::MAX {
            self.vacate_last_word();
        }
        self.largest += 1;
        validity.clear_positions().for_each(|row| self.words[row] = self.largest);
        self
    }

    /// There are fewer rows than words, so some word is unused, and those above it can move down.
    fn vacate_last_word(&mut self) {
        let mut is_used = vec![false; self.words.len() + 1];
        for &word in &self.words {
            if let Some(used) = usize::try_from(word).ok().and_then(|word| is_used.get_mut(word)) {
                *used = true;
            }
        }
        let unused = is_used.iter().take_while(|&&used| used).count() as u64;
        self.words.iter_mut().for_each(|word| *word -= u64::from(*word > unused));
        self.largest -= 1;
    }

    /// Takes in a less significant key, if a word has room for both.
    pub fn absorb(&mut self, minor: &Self) -> bool {
        let Some(radix) = minor.largest.checked_add(1) else { return false };
        let largest =
            self.largest.checked_mul(radix).and_then(|top| top.checked_add(minor.largest));
        let Some(largest) = largest else { return false };
        self.words.iter_mut().zip(&minor.words).for_each(|(word, low)| *word = *word * radix + low);
        self.largest = largest;
        true
    }

    /// The same equalities in 32 bits, at the cost of the order.
    fn dense(&self) -> Self {
        Self::from_numbers(&Numbering::new(self))
    }

    fn from_numbers(numbering: &Numbering) -> Self {
        let words = numbering.numbers.iter().map(|&number| number.into()).collect();
        Self { words, largest: numbering.count().saturating_sub(1) as u64 }
    }

    /// One key for all the columns together.
    fn of_all(columns: &[Column]) -> Self {
        let combined = columns.iter().map(Self::of).reduce(|mut major, mut minor| {
            while !major.absorb(&minor) {
                let wider = if major.largest > minor.largest { &mut major } else { &mut minor };
                *wider = wider.dense();
            }
            major
        });
        combined.unwrap_or(Self { words: Vec::new(), largest: 0 })
    }
}

/// The least and the most.
pub(crate) fn bounds(words: impl Iterator<Item = u64>) -> (u64, u64) {
    words.fold((u64::MAX, 0), |(least, most), word| (least.min(word), most.max(word)))
}
