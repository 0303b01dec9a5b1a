//! Keys for text.

use std::hash::BuildHasher;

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
    let first_row = |&number: &u32| numbering.first_rows[number as usize] as usize;
    // Looking up a batch before comparing any lets its cache misses overlap.
    const BATCH: usize = 256;
    let mut firsts = Vec::with_capacity(BATCH);
    let is_sound = numbering.count() == texts.len()
        || numbering.numbers.chunks(BATCH).enumerate().all(|(batch, numbers)| {
            firsts.clear();
            firsts.extend(numbers.iter().map(|number| texts.bytes(first_row(number))));
            firsts.iter().zip(batch * BATCH..).all(|(&first, row)| first == texts.bytes(row))
        });
    if is_sound {
        return numbering;
    }
    let mut first_rows = HashMap::new();
    let words = (0..texts.len()).map(|row| *first_rows.entry(texts.get(row)).or_insert(row as u64));
    Numbering::new(&Keys { words: words.collect(), largest: texts.len() as u64 })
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
