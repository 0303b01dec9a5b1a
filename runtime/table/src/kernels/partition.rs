//! Dealing items into buckets, which turns random access to a large array into access that stays
//! in the cache.

use std::ops::Range;

use super::pieces::{PIECE_ROWS, pieces};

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
    pub fn deal(count: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // Each bucket's cursor stands one place up, and so ends as the start of the next.
        let mut starts = vec![0u32; count + 1];
        let counts = &mut starts[1..];
        items.clone().for_each(move |(bucket, _)| counts[bucket as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        let mut dealt = vec![T::default(); total as usize];
        // Slices that the closure owns stay in registers.
        let (cursors, places) = (&mut starts[1..], dealt.as_mut_slice());
        items.for_each(move |(bucket, item)| {
            let cursor = &mut cursors[bucket as usize];
            let place = std::mem::replace(cursor, *cursor + 1);
            places[place as usize] = item;
        });
        Self { starts, items: dealt }
    }

    /// For any number of buckets. Many are reached in two steps, the first by the high bits.
    pub fn arrange(count: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let bits = usize::BITS - count.leading_zeros();
        if bits <= MOST_BUCKET_BITS + 2 {
            return Self::deal(count, items);
        }
        let shift = bits - MOST_BUCKET_BITS + 1;
        let coarse = Buckets::deal((count >> shift) + 1, items.map(|item| (item.0 >> shift, item)));
        Self::deal(count, coarse.items.iter().copied())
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

/// Rows that were dealt a piece at a time, so that threads can share first the pieces and then the
/// buckets.
pub(crate) struct Dealt<T> {
    pub pieces: Vec<Buckets<T>>,
}

impl<T: Copy + Default + Send> Dealt<T> {
    pub fn new(rows: usize, deal: impl Fn(Range<usize>) -> Buckets<T> + Sync) -> Self {
        Self { pieces: quintet_threads::map(pieces(rows), deal) }
    }

    /// In the order of the rows.
    pub fn bucket(&self, bucket: usize) -> impl Iterator<Item = &[T]> + Clone {
        self.pieces.iter().map(move |piece| piece.get(bucket))
    }

    pub fn size(&self, bucket: usize) -> usize {
        self.bucket(bucket).map(<[T]>::len).sum()
    }
}

/// Enough buckets, as a power of two, that one of them fits the cache. Few rows need only one.
pub(crate) fn bucket_bits(rows: usize) -> u32 {
    if rows <= PIECE_ROWS { 0 } else { (rows / (PIECE_ROWS / 8)).ilog2().min(MOST_BUCKET_BITS) }
}
