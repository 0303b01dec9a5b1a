//! Keys for text.

use std::hash::BuildHasher;
use std::hint::black_box;

use hashbrown::{DefaultHashBuilder, HashMap};

use super::source::Source;
use super::{Keys, Numbering};
use crate::data::texts::Texts;
use crate::kernels::morsels::{batches, build, morsels};

/// The word of a row that is none is left for the caller to set.
pub(super) fn keys(texts: &Texts) -> Keys<'_> {
    let Some((dictionary, codes)) = texts.dictionary() else {
        return Numbering::of_texts(texts).into_keys();
    };
    let entries = Numbering::of_texts(&dictionary);
    let count = entries.count();
    if count == dictionary.len() {
        return Keys::new(Source::Codes(codes.into()), codes.len(), count.saturating_sub(1) as u64);
    }
    Keys::of_codes(codes, entries.numbers, count)
}

impl Numbering {
    /// None counts as the empty string.
    pub fn of_texts(texts: &Texts) -> Self {
        number(texts, &DefaultHashBuilder::default())
    }
}

/// Numbers the hashes, which are cheaper to move than strings, and then checks for collisions.
fn number(texts: &Texts, hasher: &(impl BuildHasher + Sync)) -> Numbering {
    let words = build(texts.len(), |morsel, filler| {
        filler.extend(morsel.map(|row| hasher.hash_one(texts.bytes(row))));
    });
    let numbering = Numbering::new(&Keys::new(Source::Words(words), texts.len(), u64::MAX));
    if numbering.count() == texts.len() || is_sound(texts, &numbering) {
        return numbering;
    }
    let mut first_rows = HashMap::new();
    let rows = (0..texts.len()).map(|row| *first_rows.entry(texts.get(row)).or_insert(row as u32));
    Numbering::new(&Keys::of_numbers(rows.collect(), texts.len()))
}

/// Whether every row has the text of the first row with its number.
fn is_sound(texts: &Texts, numbering: &Numbering) -> bool {
    let verdicts = quintet_threads::map(morsels(texts.len()), |morsel| {
        // Each step of the lookup is taken for a whole batch, so that its cache misses overlap.
        let (mut first_rows, mut firsts) = (Vec::new(), Vec::new());
        batches(morsel).all(|batch| {
            let numbers = &numbering.numbers[batch.clone()];
            first_rows.clear();
            first_rows.extend(numbers.iter().map(|&number| numbering.first_rows[number as usize]));
            firsts.clear();
            firsts.extend(first_rows.iter().map(|&row| texts.bytes(row as usize)));
            // Only to fetch the text into the cache.
            black_box(firsts.iter().fold(0, |all, first| all | first.first().unwrap_or(&0)));
            firsts.iter().zip(batch).all(|(&first, row)| first == texts.bytes(row))
        })
    });
    !verdicts.contains(&false)
}

#[cfg(test)]
mod tests {
    use std::hash::{BuildHasherDefault, Hasher};

    use super::*;

    #[derive(Default)]
    struct Constant;

    impl Hasher for Constant {
        fn write(&mut self, _: &[u8]) {}

        fn finish(&self) -> u64 {
            0
        }
    }

    #[test]
    fn equal_hashes_do_not_make_equal_keys() {
        let mut texts = Texts::default();
        ["a", "b", "a", "c"].iter().enumerate().for_each(|(row, text)| texts.store(row, text));
        assert_eq!(number(&texts, &BuildHasherDefault::<Constant>::new()).numbers, [0, 1, 0, 2]);
    }
}
