//! Numbering the distinct keys in order of first appearance.

use hashbrown::HashMap;

use super::Keys;
use crate::column::{Column, NO_ROW};
use crate::partition::{Buckets, MOST_BUCKET_BITS};

/// Words below this may index an array, which then stays in the cache.
const DIRECT_WORDS: u64 = 1 << 19;

/// A hash table of more keys than this leaves the cache.
const CACHED_KEYS: usize = 1 << 17;

/// What a bucket should hold, as a power of two.
const BUCKET_ROW_BITS: u32 = 14;

pub(crate) struct Numbering {
    /// For each row.
    pub numbers: Vec<u32>,
    /// For each number, and so ascending.
    pub first_rows: Vec<u32>,
}

impl Numbering {
    pub fn of_columns(columns: &[Column]) -> Self {
        Self::new(&Keys::of_all(columns))
    }

    pub fn new(keys: &Keys) -> Self {
        if keys.largest < DIRECT_WORDS.min(keys.words.len() as u64 * 8) {
            return Self::direct(
                keys.words.iter().map(|&word| word as usize),
                keys.largest as usize,
            );
        }
        Self::hashed(&keys.words).unwrap_or_else(|| Self::partitioned(&keys.words))
    }

    pub fn count(&self) -> usize {
        self.first_rows.len()
    }

    pub fn sizes(&self) -> Vec<i64> {
        let mut sizes = vec![0; self.count()];
        self.numbers.iter().for_each(|&number| sizes[number as usize] += 1);
        sizes
    }

    fn direct(indices: impl Iterator<Item = usize>, largest: usize) -> Self {
        let (mut slots, mut first_rows) = (vec![NO_ROW; largest + 1], Vec::new());
        let numbers = indices.enumerate().map(|(row, index)| {
            let slot = &mut slots[index];
            if *slot == NO_ROW {
                *slot = first_rows.len() as u32;
                first_rows.push(row as u32);
            }
            *slot
        });
        Self { numbers: numbers.collect(), first_rows }
    }

    /// Gives up when there turn out to be too many keys.
    fn hashed(words: &[u64]) -> Option<Self> {
        let (mut numbers, mut first_rows) = (Vec::with_capacity(words.len()), Vec::new());
        let mut known = HashMap::new();
        for (row, &word) in words.iter().enumerate() {
            numbers.push(*known.entry(word).or_insert_with(|| {
                first_rows.push(row as u32);
                first_rows.len() as u32 - 1
            }));
            if first_rows.len() > CACHED_KEYS {
                return None;
            }
        }
        Some(Self { numbers, first_rows })
    }

    /// Numbers the keys of each bucket with a small table. Dealing the rows a second time then
    /// finds each one's number where its word was put, so no row number has to travel with it.
    fn partitioned(words: &[u64]) -> Self {
        let bits = words.len().ilog2().saturating_sub(BUCKET_ROW_BITS).clamp(1, MOST_BUCKET_BITS);
        let bucket = |word: u64| (word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as u32;
        let buckets = Buckets::deal(1 << bits, words.iter().map(|&word| (bucket(word), word)));
        let (mut provisional, mut count) = (Vec::with_capacity(words.len()), 0u32);
        let mut known = HashMap::new();
        for words in buckets.iter() {
            known.clear();
            provisional.extend(words.iter().map(|&word| {
                *known.entry(word).or_insert_with(|| {
                    count += 1;
                    count - 1
                })
            }));
        }
        let Buckets { starts: mut cursors, items } = buckets;
        drop(items);
        if count as usize == words.len() {
            return Self { numbers: (0..count).collect(), first_rows: (0..count).collect() };
        }
        let indices = words.iter().map(|&word| {
            let cursor = &mut cursors[bucket(word) as usize];
            *cursor += 1;
            provisional[*cursor as usize - 1]
        });
        let indices: Vec<u32> = indices.collect();
        Self::direct(indices.iter().map(|&index| index as usize), count as usize)
    }
}
