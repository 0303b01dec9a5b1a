//! Which rows of a column hold a value.

use std::ops::Range;

use crate::kernels::morsels::morsels;

/// Multiplying by this moves the lowest bit of each of eight bytes into the highest byte.
const GATHER: u64 = 0x0102_0408_1020_4080;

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

    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The bits from `64 * index` on, which are clear past the end.
    #[inline]
    pub fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
    }

    pub fn extend_from_bools(&mut self, bits: &[bool]) {
        let pack = |bits: &[bool; 8]| {
            (u64::from_le_bytes(bits.map(u8::from)).wrapping_mul(GATHER) >> 56) as u8
        };
        let (words, rest) =
            if self.length.is_multiple_of(64) { bits.as_chunks::<64>() } else { (&[][..], bits) };
        self.words.extend(words.iter().map(|word| {
            u64::from_le_bytes(std::array::from_fn(|byte| pack(&word.as_chunks().0[byte])))
        }));
        self.length += 64 * words.len();
        rest.iter().for_each(|&bit| self.push(bit));
    }

    /// The parts end to end.
    pub fn joined(parts: &[Self]) -> Self {
        let mut whole = Self::default();
        parts.iter().for_each(|part| whole.append(part));
        whole
    }

    pub fn filled(length: usize, bit: bool) -> Self {
        let mut words = vec![if bit { u64::MAX } else { 0 }; length.div_ceil(64)];
        if let Some(last) = words.last_mut() {
            *last >>= length.next_multiple_of(64) - length;
        }
        Self { words, length }
    }

    /// A bit for each value, set where it passes the test.
    pub(crate) fn from_predicate<T: Copy + Sync>(
        values: &[T],
        test: impl Fn(T) -> bool + Sync + Copy,
    ) -> Self {
        let morsels =
            morsels(values.len()).map(|morsel| (morsel.clone(), morsel.len().div_ceil(64)));
        let words = quintet_threads::fill(morsels, |morsel, filler| {
            filler.extend(values[morsel].chunks(64).map(move |values| {
                let mut bytes = [0; 64];
                bytes.iter_mut().zip(values).for_each(|(byte, &value)| *byte = test(value).into());
                let pack = |eight| u64::from_le_bytes(eight).wrapping_mul(GATHER);
                let eights = bytes.as_chunks().0.iter();
                eights.fold(0, |word, &eight| word >> 8 | pack(eight) & 0xff << 56)
            }));
        });
        Self { words, length: values.len() }
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    /// Clears the bits that are clear in `other`, which is as long.
    pub(crate) fn intersect(&mut self, other: &Self) {
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word &= other);
    }

    /// The index must exist.
    #[inline]
    pub fn set(&mut self, index: usize, bit: bool) {
        let word = &mut self.words[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(bit) << (index % 64);
    }

    #[inline]
    pub fn push(&mut self, bit: bool) {
        match (self.length % 64, self.words.last_mut()) {
            (0, _) | (_, None) => self.words.push(bit.into()),
            (position, Some(word)) => *word |= u64::from(bit) << position,
        }
        self.length += 1;
    }

    /// Pushes whether there is a value, and returns the value or else the default to store.
    #[inline]
    pub fn push_option<T: Default>(&mut self, value: Option<T>) -> T {
        self.push(value.is_some());
        value.unwrap_or_default()
    }

    pub fn append(&mut self, other: &Self) {
        match self.length % 64 {
            0 => self.words.extend(&other.words),
            used => {
                for word in &other.words {
                    if let Some(last) = self.words.last_mut() {
                        *last |= word << used;
                    }
                    self.words.push(word >> (64 - used));
                }
            }
        }
        self.length += other.length;
        self.words.truncate(self.length.div_ceil(64));
    }

    pub(crate) fn clear_positions(&self) -> impl Iterator<Item = usize> {
        self.clear_within(0..self.length)
    }

    /// The range must exist.
    pub(crate) fn clear_within(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let Range { start, end } = range;
        let positions = (start / 64..end.div_ceil(64)).flat_map(move |index| {
            let mut clear = !self.words[index] & u64::MAX << start.saturating_sub(index * 64);
            std::iter::from_fn(move || {
                let bit = (clear != 0).then(|| clear.trailing_zeros() as usize)?;
                clear &= clear - 1;
                Some(index * 64 + bit)
            })
        });
        positions.take_while(move |&position| position < end)
    }

    pub(crate) fn count_clear(&self) -> usize {
        self.length - self.words.iter().map(|word| word.count_ones() as usize).sum::<usize>()
    }
}

impl FromIterator<bool> for Bitmap {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let (mut words, mut word, mut length) = (Vec::new(), 0, 0);
        for bit in bits {
            word |= u64::from(bit) << (length % 64);
            length += 1;
            if length % 64 == 0 {
                words.push(std::mem::take(&mut word));
            }
        }
        words.extend((length % 64 != 0).then_some(word));
        Self { words, length }
    }
}
