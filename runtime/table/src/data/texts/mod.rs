//! The values of a text column.

mod builder;
mod dictionary;
mod shared;

use std::sync::Arc;

use hashbrown::HashMap;

use super::column::Rows;
use crate::kernels::morsels::MORSEL_ROWS;
pub use builder::TextsBuilder;
pub use shared::{SharedDictionary, TextBatch, TextStore, spare};

/// A dictionary may grow this large before it is judged, since the first rows of even a repetitive
/// column are mostly new.
const TRIAL_ENTRIES: usize = 1 << 18;

/// The code of a row that is none. It needs no entry, since a code past the end reads as the empty
/// string.
const EMPTY: u32 = u32::MAX;

/// Strings stored end to end. Where they repeat, each is stored once and the rows are codes.
#[derive(Clone, Debug, Default)]
pub struct Texts {
    strings: Arc<Strings>,
    /// With codes, some strings may belong to no row, and some may be equal.
    codes: Option<Vec<u32>>,
    /// The room taken by strings that replaced others since the last compaction.
    garbage: usize,
}

impl Texts {
    /// Empty past the end.
    #[inline]
    pub fn get(&self, index: usize) -> &str {
        match &self.codes {
            Some(codes) => codes.get(index).map_or("", |&code| self.strings.get(code as usize)),
            None => self.strings.get(index),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.codes.as_ref().map_or(self.strings.len(), Vec::len)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// As [`Self::get`], without reading the text to check its ends.
    #[inline]
    pub(crate) fn bytes(&self, index: usize) -> &[u8] {
        match &self.codes {
            Some(codes) => codes.get(index).map_or(&[], |&code| self.strings.bytes(code as usize)),
            None => self.strings.bytes(index),
        }
    }

    /// The dictionary and each row's code. It is `None` if there are no codes, or if the dictionary
    /// is so large that going through the rows is less work.
    pub(crate) fn dictionary(&self) -> Option<(Self, &[u32])> {
        let codes = self.codes.as_deref().filter(|codes| self.strings.len() / 2 <= codes.len())?;
        let dictionary = Self { strings: Arc::clone(&self.strings), codes: None, garbage: 0 };
        (dictionary.len() < EMPTY as usize).then_some((dictionary, codes))
    }

    /// Empty unless the rows are codes.
    #[inline]
    pub(crate) fn codes(&self) -> &[u32] {
        self.codes.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_repetitive(&self) -> bool {
        self.strings.len() <= self.len() / 2
    }

    /// A row past the end is empty. The strings are shared, except that a few rows do not keep
    /// many strings alive.
    pub(crate) fn pick(&self, rows: &impl Rows) -> Self {
        let count = self.strings.len();
        if count >= EMPTY as usize || (rows.count() < count / 2 && !self.is_repetitive()) {
            let parts = quintet_threads::map(rows.map(|row| row).chunks(MORSEL_ROWS), |rows| {
                let mut strings = Strings::default();
                rows.iter().for_each(|&row| strings.push(self.get(row)));
                strings
            });
            let strings = parts.into_iter().reduce(|mut strings, part| {
                strings.append(&part);
                strings
            });
            return Self {
                strings: Arc::new(strings.unwrap_or_default()),
                codes: None,
                garbage: 0,
            };
        }
        let codes = match &self.codes {
            Some(codes) => rows.pick(codes, EMPTY),
            None => rows.map(move |row| if row < count { row as u32 } else { EMPTY }),
        };
        Self { strings: Arc::clone(&self.strings), codes: Some(codes), garbage: self.garbage }
    }

    /// Concatenates the parts and their dictionaries, so that no string has to be hashed.
    pub(crate) fn stack(parts: &[&Self]) -> Self {
        let rows: usize = parts.iter().map(|part| part.len()).sum();
        let is_coded =
            rows < EMPTY as usize / 4 && parts.iter().any(|part| part.dictionary().is_some());
        let (mut strings, mut codes) = (Strings::default(), Vec::new());
        for part in parts {
            let base = strings.len() as u32;
            if let Some((_, own)) = part.dictionary().filter(|_| is_coded) {
                codes.extend(own.iter().map(|code| code.saturating_add(base)));
                strings.append(&part.strings);
                continue;
            }
            match part.codes {
                Some(_) => (0..part.len()).for_each(|row| strings.push(part.get(row))),
                None => strings.append(&part.strings),
            }
            if is_coded {
                codes.extend(base..strings.len() as u32);
            }
        }
        Self { strings: Arc::new(strings), codes: is_coded.then_some(codes), garbage: 0 }
    }

    /// Replaces a row, or adds the one just past the end. A new string always goes last, so that no
    /// other has to move.
    pub(crate) fn store(&mut self, row: usize, text: &str) {
        let rows = self.len();
        if self.codes.is_none() && row >= rows {
            return Arc::make_mut(&mut self.strings).push(text);
        }
        let is_wasteful = self.garbage > rows * size_of::<usize>() + self.strings.room() / 2;
        if is_wasteful || Arc::strong_count(&self.strings) > 1 {
            self.compact();
        }
        let Ok(code) = u32::try_from(self.strings.len() + 1).map(|count| count - 1) else {
            let mut strings = Strings::default();
            for index in 0..rows.max(row + 1) {
                strings.push(if index == row { text } else { self.get(index) });
            }
            return *self = Self { strings: Arc::new(strings), codes: None, garbage: 0 };
        };
        Arc::make_mut(&mut self.strings).push(text);
        let codes = self.codes.get_or_insert_with(|| (0..code).collect());
        match codes.get_mut(row) {
            Some(slot) => {
                *slot = code;
                self.garbage += text.len() + size_of::<usize>();
            }
            None => codes.push(code),
        }
    }

    /// Drops the strings that belong to no row.
    fn compact(&mut self) {
        let Some(codes) = &mut self.codes else { return };
        let (mut strings, mut new_codes) = (Strings::default(), HashMap::new());
        for code in codes {
            *code = *new_codes.entry(*code).or_insert_with(|| {
                strings.push(self.strings.get(*code as usize));
                (strings.len() - 1) as u32
            });
        }
        (self.strings, self.garbage) = (Arc::new(strings), 0);
    }
}

#[derive(Clone, Debug)]
struct Strings {
    /// One more than there are strings.
    offsets: Vec<usize>,
    bytes: String,
}

impl Default for Strings {
    fn default() -> Self {
        Self { offsets: vec![0], bytes: String::new() }
    }
}

impl Strings {
    #[inline]
    fn get(&self, index: usize) -> &str {
        match self.offsets.get(index..) {
            Some(&[start, end, ..]) => self.bytes.get(start..end).unwrap_or_default(),
            _ => "",
        }
    }

    #[inline]
    fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    fn bytes(&self, index: usize) -> &[u8] {
        match self.offsets.get(index..) {
            Some(&[start, end, ..]) => self.bytes.as_bytes().get(start..end).unwrap_or_default(),
            _ => &[],
        }
    }

    fn append(&mut self, other: &Self) {
        self.offsets.extend(other.offsets[1..].iter().map(|offset| offset + self.bytes.len()));
        self.bytes.push_str(&other.bytes);
    }

    /// The string of each code, in order.
    fn decoded(&self, codes: &[u32]) -> Self {
        let mut strings = Self::default();
        codes.iter().for_each(|&code| strings.push(self.get(code as usize)));
        strings
    }

    fn room(&self) -> usize {
        self.bytes.len() + self.len() * size_of::<usize>()
    }

    #[inline]
    fn push(&mut self, text: &str) {
        self.bytes.push_str(text);
        self.offsets.push(self.bytes.len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn build(rows: usize, distinct: usize) -> Texts {
        let mut builder = TextsBuilder::default();
        (0..rows).for_each(|row| builder.push(&(row % distinct).to_string()));
        let texts = builder.finish();
        assert_eq!(texts.len(), rows);
        assert!((0..rows).all(|row| texts.get(row) == (row % distinct).to_string()));
        texts
    }

    #[test]
    fn replaced_strings_do_not_pile_up() {
        let mut texts = build(100, 7);
        (0..100_000).for_each(|index| texts.store(index % 50, &index.to_string()));
        assert!(texts.strings.len() < 1000);
        assert_eq!((texts.get(49), texts.get(50)), ("99999", "1"));
    }

    #[test]
    fn only_repetitive_text_is_coded() {
        assert!(build(100, 7).codes.is_some());
        assert!(build(100, 90).codes.is_none());
        assert!(build(TRIAL_ENTRIES + 50, TRIAL_ENTRIES + 20).codes.is_none());
    }
}
