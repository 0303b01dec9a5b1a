//! Dealing items into buckets, which turns random access to a large array into access that stays
//! in the cache.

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
        items.clone().for_each(|(bucket, _)| starts[bucket as usize + 1] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        let mut dealt = vec![T::default(); total as usize];
        items.for_each(|(bucket, item)| {
            let cursor = &mut starts[bucket as usize + 1];
            dealt[*cursor as usize] = item;
            *cursor += 1;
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
