//! Which group each row is in, at the least cost in memory.
//!
//! A row has a slot, which is its key itself where keys are small, and otherwise its group's number.
//! Work is done by slot, and only the results are put in the order of the groups.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::source::Source;
use super::{Digit, Keys, Numbering};
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, NO_ROW, Rows, Values};
use crate::kernels::morsels::{MORSEL_ROWS, Plain, batches, mapped, morsels, threshold};
use crate::kernels::radix::{self, Item};

/// Totals for more slots than this leave the cache.
pub(crate) const MOST_SLOTS: usize = threshold(1 << 18, 32);

pub(crate) struct Grouping {
    slots: Slots,
    pub rows: usize,
    /// Some slots may have no rows. If there are more than [`MOST_SLOTS`], each slot is its group's
    /// number.
    pub slot_count: usize,
    /// For each group, and so ascending.
    pub first_rows: Vec<u32>,
    /// The slot of each group, unless that is its number.
    order: Option<Vec<u32>>,
}

enum Slots {
    /// The dictionary codes of a text column, if different codes stand for different strings.
    Codes(Column),
    Narrow(Vec<u16>),
    Wide(Vec<u32>),
}

impl Grouping {
    pub fn new(columns: &[Column]) -> Self {
        let keys = Keys::of_all(columns);
        if keys.largest >= MOST_SLOTS.min(keys.rows / 2) as u64 {
            let Numbering { numbers, first_rows } = Numbering::new(&keys);
            let (rows, slot_count) = (keys.rows, first_rows.len());
            return Self { slots: Slots::Wide(numbers), rows, slot_count, first_rows, order: None };
        }
        match (columns, &keys.digits[..]) {
            ([column], [Digit { source: Source::Codes(codes), validity: None, .. }])
                if std::ptr::eq(&**codes, codes_of(column)) =>
            {
                Self::of_slots(Slots::Codes(column.clone()), &keys)
            }
            _ => Self::direct(&keys),
        }
    }

    /// The words must be few enough to index an array.
    pub(super) fn direct(keys: &Keys) -> Self {
        let slots = match u16::try_from(keys.largest) {
            Ok(_) => Slots::Narrow(keys.mapped(|word| word as u16)),
            Err(_) => Slots::Wide(keys.mapped(|word| word as u32)),
        };
        Self::of_slots(slots, keys)
    }

    fn of_slots(slots: Slots, keys: &Keys) -> Self {
        let (rows, slot_count) = (keys.rows, keys.largest as usize + 1);
        let unordered = Self { slots, rows, slot_count, first_rows: Vec::new(), order: None };
        let firsts = unordered.first_row_of_each_slot().zip(0..).filter(|&(row, _)| row != NO_ROW);
        let mut firsts: Vec<Item> =
            firsts.map(|(first, slot)| Item { word: first.into(), row: slot }).collect();
        let mut spare = firsts.clone();
        radix::sort(&mut firsts, &mut spare);
        Self {
            first_rows: firsts.iter().map(|first| first.word as u32).collect(),
            order: Some(firsts.iter().map(|first| first.row).collect()),
            ..unordered
        }
    }

    /// Threads take the morsels in order, so they can stop once every slot has been seen.
    fn first_row_of_each_slot(&self) -> impl Iterator<Item = u32> + use<> {
        let firsts: Vec<AtomicU32> = (0..self.slot_count).map(|_| NO_ROW.into()).collect();
        let (queue, unseen) = (Mutex::new(morsels(self.rows)), AtomicUsize::new(self.slot_count));
        let next = || {
            let mut queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
            queue.next().filter(|_| unseen.load(Relaxed) > 0)
        };
        quintet_threads::together(self.rows.div_ceil(MORSEL_ROWS), &|_| {
            let (mut buffer, firsts) = (Vec::new(), firsts.as_slice());
            while let Some(morsel) = next() {
                let mut seen = 0;
                for batch in batches(morsel) {
                    for (&slot, row) in self.slots(batch.clone(), &mut buffer).iter().zip(batch) {
                        if let Some(first) = firsts.get(slot as usize)
                            && first.load(Relaxed) > row as u32
                        {
                            seen += usize::from(first.fetch_min(row as u32, Relaxed) == NO_ROW);
                        }
                    }
                }
                unseen.fetch_sub(seen, Relaxed);
            }
        });
        firsts.into_iter().map(AtomicU32::into_inner)
    }

    /// The slots of these rows, which are put in `buffer` if they have to be widened.
    #[inline]
    pub fn slots<'a>(&'a self, rows: Range<usize>, buffer: &'a mut Vec<u32>) -> &'a [u32] {
        match &self.slots {
            Slots::Codes(column) => &codes_of(column)[rows],
            Slots::Wide(slots) => &slots[rows],
            Slots::Narrow(slots) => {
                buffer.clear();
                buffer.extend(slots[rows].iter().map(|&slot| u32::from(slot)));
                buffer
            }
        }
    }

    #[inline]
    pub fn slot_of(&self, group: usize) -> usize {
        self.order.as_ref().map_or(group, |order| order[group] as usize)
    }

    /// Takes a result for each slot, and gives that of each group.
    pub fn in_order<T: Plain>(&self, results: Vec<T>) -> Vec<T> {
        match &self.order {
            Some(order) => mapped(order, |slot| results[slot as usize]),
            None => results,
        }
    }

    /// The group of each row, if that is what is stored.
    pub fn numbers(&self) -> Option<&[u32]> {
        if let (Slots::Wide(slots), None) = (&self.slots, &self.order) { Some(slots) } else { None }
    }
}

/// Gathers from a column that has a row for each group.
impl Rows for Grouping {
    fn count(&self) -> usize {
        self.rows
    }

    fn in_bounds(&self, length: usize) -> Option<Bitmap> {
        let is_short = length < self.first_rows.len();
        is_short.then(|| Bitmap::from_predicate(&self.map(|group| group < length), |bit| bit))
    }

    fn map<T: Plain>(&self, value: impl Fn(usize) -> T + Sync + Copy) -> Vec<T> {
        if let Some(numbers) = self.numbers() {
            return mapped(numbers, move |group| value(group as usize));
        }
        let mut values = vec![T::default(); self.slot_count];
        (0..self.first_rows.len()).for_each(|group| values[self.slot_of(group)] = value(group));
        let values = values.as_slice();
        let value = move |slot: u32| values.get(slot as usize).copied().unwrap_or_default();
        match &self.slots {
            Slots::Codes(column) => mapped(codes_of(column), value),
            Slots::Narrow(slots) => mapped(slots, move |slot| value(slot.into())),
            Slots::Wide(slots) => mapped(slots, value),
        }
    }
}

fn codes_of(column: &Column) -> &[u32] {
    if let Values::Text(texts) = column.values() { texts.codes() } else { &[] }
}
