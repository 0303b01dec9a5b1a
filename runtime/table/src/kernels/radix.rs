//! A stable radix sort of rows by a word each, from the most significant digit down.

use super::keys::bounds;
use super::partition::MOST_BUCKET_BITS;

/// Up to this many items, comparing is quicker than counting.
const FEW_ITEMS: usize = 24;

/// This many items stay in the cache, where a wider digit costs nothing.
const CACHED_ITEMS: usize = 1 << 15;
const CACHED_DIGIT_BITS: u32 = 15;

/// Packed, since moving these is the whole cost of a sort.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Item {
    pub word: u64,
    pub row: u32,
}

/// Cuts the words into ranges that a sample says hold about as many rows each. The top bits alone
/// would not, as most floats share theirs.
pub(crate) struct Splitter {
    least: u64,
    shift: u32,
    /// For each narrow range from `least` up. Words outside go with the nearest.
    buckets: Vec<u16>,
}

impl Splitter {
    const SAMPLES_FOR_EACH: usize = 16;
    const NARROW_BITS: u32 = 16;

    /// There must be some rows.
    pub fn new(count: usize, rows: usize, word: impl Fn(usize) -> u64) -> Self {
        // Steps of the golden ratio avoid lining up with any period in the data.
        let place = |step: u64| step.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let steps = 0..(count * Self::SAMPLES_FOR_EACH) as u64;
        let mut sample: Vec<u64> =
            steps.map(|step| word(((place(step) * rows as u64) >> 32) as usize)).collect();
        sample.sort_unstable();
        // The ends are left out, so that a few far words do not crowd the rest together.
        let margin = Self::SAMPLES_FOR_EACH / 2;
        let (least, most) = (sample[margin], sample[sample.len() - 1 - margin]);
        let shift = (u64::BITS - (most - least).leading_zeros()).saturating_sub(Self::NARROW_BITS);
        let mut below = 0;
        let buckets = (0..=(most - least) >> shift).map(|narrow| {
            let start = least + (narrow << shift);
            below += sample[below..].iter().take_while(|&&word| word < start).count();
            (below / Self::SAMPLES_FOR_EACH) as u16
        });
        Self { least, shift, buckets: buckets.collect() }
    }

    #[inline]
    pub fn bucket(&self, word: u64) -> u16 {
        let narrow = word.saturating_sub(self.least) >> self.shift;
        self.buckets[narrow.min(self.buckets.len() as u64 - 1) as usize]
    }
}

/// `spare` is as long as `items`.
pub(crate) fn sort(items: &mut [Item], spare: &mut [Item]) {
    sort_into(items, spare, false);
}

/// Each level scatters from one buffer to the other, so `ends_in_spare` says where the result
/// belongs. A level takes at least four bits off the range of the words, which bounds the depth.
fn sort_into(items: &mut [Item], spare: &mut [Item], ends_in_spare: bool) {
    if items.len() <= FEW_ITEMS || items.is_sorted_by_key(|item| item.word) {
        if items.len() <= FEW_ITEMS {
            insertion_sort(items);
        }
        if ends_in_spare {
            spare.copy_from_slice(items);
        }
        return;
    }
    let (least, most) = bounds(items.iter().map(|item| item.word));
    let bits = match items.len() {
        length @ ..=CACHED_ITEMS => (length.ilog2() + 1).min(CACHED_DIGIT_BITS),
        _ => MOST_BUCKET_BITS + 1,
    };
    let shift = (u64::BITS - (most - least).leading_zeros()).saturating_sub(bits);
    let digit = |word: u64| ((word - least) >> shift) as usize;

    let mut cursors = vec![0u32; digit(most) + 1];
    items.iter().for_each(|item| cursors[digit(item.word)] += 1);
    let (mut total, mut fullest) = (0, 0);
    for cursor in &mut cursors {
        fullest = fullest.max(*cursor as usize);
        total += std::mem::replace(cursor, total);
    }
    for item in &*items {
        let cursor = &mut cursors[digit(item.word)];
        spare[*cursor as usize] = *item;
        *cursor += 1;
    }
    if shift == 0 || fullest <= FEW_ITEMS {
        // No item is far from its place.
        if shift > 0 {
            insertion_sort(spare);
        }
        if !ends_in_spare {
            items.copy_from_slice(spare);
        }
        return;
    }
    let mut start = 0;
    for end in cursors.into_iter().map(|end| end as usize) {
        if end > start {
            sort_into(&mut spare[start..end], &mut items[start..end], !ends_in_spare);
        }
        start = end;
    }
}

fn insertion_sort(items: &mut [Item]) {
    for next in 1..items.len() {
        let (item, mut place) = (items[next], next);
        while place > 0 && { items[place - 1].word } > { item.word } {
            items[place] = items[place - 1];
            place -= 1;
        }
        items[place] = item;
    }
}
