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
