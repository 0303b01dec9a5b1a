//! Which rows of a column hold a value.

/// A bit for each row, least significant first, set where the row has a value.
#[derive(Clone, Debug, Default)]
pub struct Bitmap {
    /// Bits past `length` are clear.
    words: Vec<u64>,
    length: usize,
}

impl Bitmap {
    /// False past the end.
    #[inline]
    pub fn get(&self, index: usize) -> bool {
        self.words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub(crate) fn filled(length: usize, bit: bool) -> Self {
        let mut words = vec![if bit { u64::MAX } else { 0 }; length.div_ceil(64)];
        if let Some(last) = words.last_mut() {
            *last >>= length.next_multiple_of(64) - length;
        }
        Self { words, length }
    }

    /// The index must exist.
    #[inline]
    pub(crate) fn set(&mut self, index: usize, bit: bool) {
        let word = &mut self.words[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(bit) << (index % 64);
    }

    #[inline]
    pub(crate) fn push(&mut self, bit: bool) {
        match (self.length % 64, self.words.last_mut()) {
            (0, _) | (_, None) => self.words.push(bit.into()),
            (position, Some(word)) => *word |= u64::from(bit) << position,
        }
        self.length += 1;
    }

    /// Records whether there is a value, and returns what to store for it.
    #[inline]
    pub(crate) fn admit<T: Default>(&mut self, value: Option<T>) -> T {
        self.push(value.is_some());
        value.unwrap_or_default()
    }

    pub(crate) fn count_clear(&self) -> usize {
        self.length - self.words.iter().map(|word| word.count_ones() as usize).sum::<usize>()
    }
}
