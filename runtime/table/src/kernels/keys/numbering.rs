//! Numbering the distinct keys in order of first appearance.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hashbrown::{DefaultHashBuilder, HashMap};
use quintet_threads as threads;

use super::{Grouping, Keys};
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, Rows};
use crate::kernels::morsels::{MORSEL_ROWS, build, cut, mapped, thread_ranges, threshold};
use crate::kernels::partition::{Buckets, Partitions, bucket_bits};
use crate::kernels::radix::Item;
use crate::kernels::selection::Selection;

/// Words below this may index an array, which then stays in the cache.
const DIRECT_WORDS: u64 = threshold(1 << 21, 64) as u64;

/// A hash table of more keys than this leaves the cache.
const CACHED_KEYS: usize = threshold(1 << 17, 20);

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
        if keys.largest < DIRECT_WORDS.min(keys.rows as u64 * 8) {
            let grouping = Grouping::direct(keys);
            let numbers = grouping.map(|group| group as u32);
            return Self { numbers, first_rows: grouping.first_rows };
        }
        Self::hashed(keys).unwrap_or_else(|| Self::partitioned(keys))
    }

    pub fn count(&self) -> usize {
        self.first_rows.len()
    }

    pub fn sizes(&self) -> Vec<i64> {
        let mut sizes = vec![0; self.count()];
        self.numbers.iter().for_each(|&number| sizes[number as usize] += 1);
        sizes
    }

    /// Keys of 32 bits that are equal for the same rows, but no longer sort as the values do.
    pub(super) fn into_keys(self) -> Keys<'static> {
        Keys::of_numbers(self.numbers, self.first_rows.len())
    }

    /// Each thread numbers its share of the rows, and then the numbers are made to agree. It gives
    /// up when there turn out to be too many keys.
    fn hashed(keys: &Keys) -> Option<Self> {
        let has_too_many_keys = AtomicBool::new(false);
        let shares = threads::map(thread_ranges(keys.rows, usize::MAX), |share| {
            let (mut numbers, mut firsts) = (Vec::new(), Vec::new());
            let mut known = HashMap::new();
            for morsel in cut(share, MORSEL_ROWS) {
                let mut own = Vec::with_capacity(morsel.len());
                keys.each_batch(morsel, |start, words| {
                    own.extend(words.iter().zip(start as u32..).map(|(&word, row)| {
                        *known.entry(word).or_insert_with(|| {
                            firsts.push(Item { word, row });
                            firsts.len() as u32 - 1
                        })
                    }));
                });
                numbers.push(own);
                if firsts.len() > CACHED_KEYS || has_too_many_keys.load(Relaxed) {
                    has_too_many_keys.store(true, Relaxed);
                    return None;
                }
            }
            Some((numbers, firsts))
        });
        let mut shares = shares.into_iter().collect::<Option<Vec<_>>>()?;
        if let [(morsels, firsts)] = &mut shares[..]
            && let [numbers] = &mut morsels[..]
        {
            let first_rows = firsts.iter().map(|first| first.row).collect();
            return Some(Self { numbers: std::mem::take(numbers), first_rows });
        }
        let (mut known, mut first_rows) = (HashMap::new(), Vec::new());
        let mut agree = |&Item { word, row }| {
            *known.entry(word).or_insert_with(|| {
                first_rows.push(row);
                first_rows.len() as u32 - 1
            })
        };
        let agreed: Vec<Vec<u32>> =
            shares.iter().map(|(_, firsts)| firsts.iter().map(&mut agree).collect()).collect();
        let morsels = shares.into_iter().zip(&agreed).flat_map(|((morsels, _), agreed)| {
            morsels.into_iter().map(move |own| (own.len(), (own, agreed)))
        });
        let morsels = morsels.map(|(length, morsel)| (morsel, length));
        let numbers = threads::fill(morsels, |(own, agreed), filler| {
            filler.extend(own.iter().map(|&number| agreed[number as usize]));
        });
        Some(Self { numbers, first_rows })
    }

    /// Partitions the rows by a hash, so that a small table finds the repeats within each bucket.
    fn partitioned(keys: &Keys) -> Self {
        let (count, hasher) = (1 << bucket_bits(keys.rows), DefaultHashBuilder::default());
        let partitions = Partitions::new(keys.rows, |morsel| {
            let words = keys.words(morsel.clone());
            let bucket = |&word| (hasher.hash_one(word) >> 32) as u32 & (count as u32 - 1);
            let buckets: Vec<u32> = words.iter().map(bucket).collect();
            let items = words.iter().zip(morsel).map(|(&word, row)| Item { word, row: row as u32 });
            Buckets::scatter(count, buckets.iter().copied().zip(items))
        });
        // For each bucket, the rows that repeat a key, each with the first row that has it.
        let repeats = threads::map(0..count, |bucket| {
            let mut known = HashMap::with_capacity(partitions.size(bucket).min(CACHED_KEYS));
            let mut repeats = Vec::new();
            let starts = partitions.bucket(bucket).map(|items| {
                let start = repeats.len() as u32;
                for &Item { word, row } in items {
                    let first = *known.entry(word).or_insert(row);
                    if first != row {
                        repeats.push((row, first));
                    }
                }
                start
            });
            let mut starts: Vec<u32> = starts.collect();
            starts.push(repeats.len() as u32);
            Buckets { starts, items: repeats }
        });
        drop(partitions);
        let firsts = build(keys.rows, |morsel, filler| {
            let mut firsts: Vec<u32> = (morsel.start as u32..morsel.end as u32).collect();
            let own = repeats.iter().flat_map(|bucket| bucket.get(morsel.start / MORSEL_ROWS));
            own.for_each(|&(row, first)| firsts[row as usize - morsel.start] = first);
            filler.extend(firsts);
        });
        if repeats.iter().all(|bucket| bucket.items.is_empty()) {
            return Self { numbers: mapped(&firsts, |row| row), first_rows: firsts };
        }
        drop(repeats);
        Self::from_firsts(&firsts)
    }

    /// Takes, for each row, the first row with its key. A number is how many such come before it.
    fn from_firsts(firsts: &[u32]) -> Self {
        let is_first = build(firsts.len(), |morsel, filler| {
            filler.extend(morsel.map(|row| firsts[row] as usize == row));
        });
        let marks = Bitmap::from_predicate(&is_first, |is_first| is_first);
        let mut total = 0;
        let counted = marks.words().iter().map(|&word| {
            total += word.count_ones();
            (word, total)
        });
        let counted: Vec<(u64, u32)> = counted.collect();
        let numbers = mapped(firsts, |first| {
            let (word, through) = counted[first as usize / 64];
            through - (word >> (first % 64)).count_ones()
        });
        Self { numbers, first_rows: Selection::new(marks).map(|row| row as u32) }
    }
}
