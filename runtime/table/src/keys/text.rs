//! Keys for text.

use std::hash::BuildHasher;
use std::hint::black_box;

use hashbrown::{DefaultHashBuilder, HashMap};

use super::{Keys, Numbering};
use crate::texts::Texts;

/// The word of a row that is none is left for the caller to set.
pub(super) fn keys(texts: &Texts) -> Keys {
    let Some((dictionary, codes)) = texts.dictionary() else {
        return Keys::from_numbers(&number(texts, &DefaultHashBuilder::default()));
    };
    let entries = number(&dictionary, &DefaultHashBuilder::default());
    let largest = entries.count().saturating_sub(1) as u64;
    let words = if entries.count() == dictionary.len() {
        codes.iter().map(|&code| largest.min(code.into())).collect()
    } else {
        let word = |&code: &u32| entries.numbers.get(code as usize).map_or(0, |&word| word.into());
        codes.iter().map(word).collect()
    };
    Keys { words, largest }
}

/// Numbers the hashes, which are cheaper to move than strings, and then proves the result.
fn number(texts: &Texts, hasher: &impl BuildHasher) -> Numbering {
    let words = (0..texts.len()).map(|row| hasher.hash_one(texts.bytes(row))).collect();
    let numbering = Numbering::new(&Keys { words, largest: u64::MAX });
    if numbering.count() == texts.len() || is_sound(texts, &numbering) {
        return numbering;
    }
    let mut first_rows = HashMap::new();
    let words = (0..texts.len()).map(|row| *first_rows.entry(texts.get(row)).or_insert(row as u64));
    Numbering::new(&Keys { words: words.collect(), largest: texts.len() as u64 })
}

/// Whether every row has the text of the first row with its number.
fn is_sound(texts: &Texts, numbering: &Numbering) -> bool {
    // Each step of the lookup is taken for a whole batch, so that its cache misses overlap.
    const BATCH: usize = 256;
    let (mut first_rows, mut firsts) = (Vec::new(), Vec::new());
    numbering.numbers.chunks(BATCH).enumerate().all(|(batch, numbers)| {
        first_rows.clear();
        first_rows.extend(numbers.iter().map(|&number| numbering.first_rows[number as usize]));
        firsts.clear();
        firsts.extend(first_rows.iter().map(|&row| texts.bytes(row as usize)));
        // Only to fetch the text into the cache.
        black_box(firsts.iter().fold(0, |all, first| all | first.first().unwrap_or(&0)));
        firsts.iter().zip(batch * BATCH..).all(|(&first, row)| first == texts.bytes(row))
    })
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
