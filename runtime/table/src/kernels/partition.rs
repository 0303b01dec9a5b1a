//! Partitioning items into buckets, which turns random access to a large array into access that
//! stays in the cache.

use std::ops::Range;

use super::morsels::{MORSEL_ROWS, morsels};

/// More streams of writes than this no longer fit the first level of the cache.
pub(crate) const MOST_BUCKET_BITS: u32 = 9;

/// Items bucket after bucket, each bucket in the order they came. There are fewer than 2³² of them.
pub(crate) struct Buckets<T> {
    /// One more than there are buckets.
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T: Copy + Default> Buckets<T> {
    /// For few buckets, or for items that come nearly in order.
    pub fn scatter(count: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // Bucket i's cursor is `starts[i + 1]`, so it ends up as the start of bucket i + 1.
        let mut starts = vec![0u32; count + 1];
        let counts = &mut starts[1..];
        items.clone().for_each(move |(bucket, _)| counts[bucket as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        let mut scattered = vec![T::default(); total as usize];
        // Slices that the closure owns stay in registers.
        let (cursors, places) = (&mut starts[1..], scattered.as_mut_slice());
        items.for_each(move |(bucket, item)| {
            let cursor = &mut cursors[bucket as usize];
            let place = std::mem::replace(cursor, *cursor + 1);
            places[place as usize] = item;
        });
        Self { starts, items: scattered }
    }

    /// For any number of buckets. Many are reached in two steps, the first by the high bits.
    pub fn scatter_many(count: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let bits = usize::BITS - count.leading_zeros();
        if bits <= MOST_BUCKET_BITS + 2 {
            return Self::scatter(count, items);
        }
        let shift = bits - MOST_BUCKET_BITS + 1;
        let coarse =
            Buckets::scatter((count >> shift) + 1, items.map(|item| (item.0 >> shift, item)));
        Self::scatter(count, coarse.items.iter().copied())
    }

    /// Empty past the end.
    #[inline]
    pub fn get(&self, bucket: usize) -> &[T] {
        match self.starts.get(bucket..) {
            Some(&[start, end, ..]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }
}

/// Rows that were partitioned a morsel at a time. Threads share the morsels while partitioning, and
/// the buckets afterwards.
pub(crate) struct Partitions<T> {
    pub morsels: Vec<Buckets<T>>,
}

impl<T: Copy + Default + Send> Partitions<T> {
    pub fn new(rows: usize, scatter: impl Fn(Range<usize>) -> Buckets<T> + Sync) -> Self {
        Self { morsels: quintet_threads::map(morsels(rows), scatter) }
    }

    /// In the order of the rows.
    pub fn bucket(&self, bucket: usize) -> impl Iterator<Item = &[T]> + Clone {
        self.morsels.iter().map(move |morsel| morsel.get(bucket))
    }

    pub fn size(&self, bucket: usize) -> usize {
        self.bucket(bucket).map(<[T]>::len).sum()
    }
}

/// Enough buckets, as a power of two, that one of them fits the cache. Few rows need only one.
pub(crate) fn bucket_bits(rows: usize) -> u32 {
    if rows <= MORSEL_ROWS { 0 } else { (rows / (MORSEL_ROWS / 8)).ilog2().min(MOST_BUCKET_BITS) }
}
