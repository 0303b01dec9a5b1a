//! The two ways through grouped rows: folding each value into its group's state, and putting each
//! group's values side by side.

use std::borrow::Cow;
use std::ops::Range;

use quintet_threads as threads;

use super::Groups;
use crate::data::bitmap::Bitmap;
use crate::data::column::NO_ROW;
use crate::kernels::keys::MOST_SLOTS;
use crate::kernels::morsels::{MORSEL_ROWS, Plain, batches, build, cut, threshold};
use crate::kernels::partition::{Buckets, Partitions, bucket_bits};

/// A span has at least this many rows for each slot, so that merging its states costs little.
const ROWS_FOR_EACH_SLOT: usize = threshold(16, 2);
const MOST_SPANS: usize = 64;

pub(super) struct Fold<State, Step, Merge> {
    pub start: State,
    /// Takes in a value.
    pub step: Step,
    /// Takes in the state of later rows.
    pub merge: Merge,
}

/// A value, and which of its bucket's slots it belongs to. Packed, since moving these is the cost.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(2))]
struct Tagged<T: Copy> {
    value: T,
    slot: u16,
}

/// Values in buckets of neighbouring slots.
struct Sorted<T: Copy> {
    partitions: Partitions<Tagged<T>>,
    /// Each bucket has `1 << shift` slots.
    shift: u32,
    slot_count: usize,
}

impl<T: Plain> Sorted<T> {
    /// A result for each slot. `work` is given a bucket's slots and its values.
    fn results<R: Plain>(
        &self,
        work: impl Fn(Range<usize>, &[&[Tagged<T>]], &mut threads::Filler<R>) + Sync,
    ) -> Vec<R> {
        let buckets = cut(0..self.slot_count, 1 << self.shift);
        threads::fill(buckets.map(|slots| (slots.clone(), slots.len())), |slots, filler| {
            let parts: Vec<_> = self.partitions.bucket(slots.start >> self.shift).collect();
            work(slots, &parts, filler);
        })
    }
}

impl Groups {
    /// For each group, what `finish` makes of its state and its number. Rows that are not `present`
    /// are left out. Where the rows are cut depends only on the data.
    pub(super) fn fold<T: Plain, State: Plain, R: Plain>(
        &self,
        values: &[T],
        present: Option<&Bitmap>,
        fold: Fold<State, impl Fn(State, T) -> State + Sync, impl Fn(State, State) -> State + Sync>,
        finish: impl Fn(State, usize) -> R + Sync,
    ) -> Vec<R> {
        let (grouping, Fold { start, step, merge }) = (&self.0.grouping, fold);
        if self.len() == grouping.rows && present.is_none() {
            return build(self.len(), |morsel, filler| {
                filler.extend(morsel.map(|row| finish(step(start, values[row]), row)));
            });
        }
        if grouping.slot_count > MOST_SLOTS {
            return self.sorted(move |row| values[row], present).results(|slots, parts, filler| {
                let mut states = vec![start; slots.len()];
                for &Tagged { value, slot } in parts.iter().copied().flatten() {
                    states[usize::from(slot)] = step(states[usize::from(slot)], value);
                }
                filler.extend(states.iter().zip(slots).map(|(&state, group)| finish(state, group)));
            });
        }
        let spans = self.spans(start, present, |states, slots, rows| {
            fold_batch(states, slots, &values[rows], &step);
        });
        build(self.len(), |groups, filler| {
            filler.extend(groups.map(|group| {
                let slot = grouping.slot_of(group);
                let states = spans.iter().map(|states| states[slot]);
                finish(states.reduce(&merge).unwrap_or(start), group)
            }));
        })
    }

    /// For each span of rows, a state for each slot. `step` takes in a batch: its slots and its rows.
    pub(super) fn spans<State: Copy + Send + Sync>(
        &self,
        start: State,
        present: Option<&Bitmap>,
        step: impl Fn(&mut [State], &[u32], Range<usize>) + Sync,
    ) -> Vec<Vec<State>> {
        let (rows, slot_count) = (self.0.grouping.rows, self.0.grouping.slot_count);
        let least_rows = MORSEL_ROWS.max(slot_count * ROWS_FOR_EACH_SLOT);
        let count = 1 << (rows / least_rows).clamp(1, MOST_SPANS).ilog2();
        threads::map(cut(0..rows, rows.div_ceil(count).max(1)), |span| {
            let (mut states, mut buffer) = (vec![start; slot_count], Vec::new());
            for batch in batches(span) {
                step(&mut states, self.present_slots(batch.clone(), present, &mut buffer), batch);
            }
            states
        })
    }

    /// For each group, what `kernel` makes of its values, which are in the order of their rows.
    pub(super) fn each_group<T: Plain, R: Plain>(
        &self,
        value: impl Fn(usize) -> T + Sync + Copy,
        present: Option<&Bitmap>,
        kernel: impl Fn(&[T]) -> R + Sync,
    ) -> Vec<R> {
        let results = self.sorted(value, present).results(|slots, parts, filler| {
            let items = parts.iter().copied().flatten();
            let items = items.map(|&Tagged { value, slot }| (slot.into(), value));
            filler.extend(Buckets::scatter(slots.len(), items).iter().map(&kernel));
        });
        self.0.grouping.in_order(results)
    }

    /// How many rows each group has that are `present`.
    pub(super) fn count_rows(&self, present: Option<&Bitmap>) -> Vec<u32> {
        let fold = Fold { start: 0, step: |count, ()| count + 1, merge: |one, other| one + other };
        self.fold(&vec![(); self.0.grouping.rows], present, fold, |count, _| count)
    }

    /// As [`Self::count_rows`], but the counts of all rows are cached.
    pub(super) fn present_counts(&self, present: Option<&Bitmap>) -> Cow<'_, [u32]> {
        match present {
            Some(_) => self.count_rows(present).into(),
            None => self.row_counts().into(),
        }
    }

    fn sorted<T: Plain>(
        &self,
        value: impl Fn(usize) -> T + Sync + Copy,
        present: Option<&Bitmap>,
    ) -> Sorted<T> {
        let (rows, slot_count) = (self.0.grouping.rows, self.0.grouping.slot_count);
        let bits = usize::BITS - slot_count.saturating_sub(1).leading_zeros();
        let shift = bits.saturating_sub(bucket_bits(rows)).min(u16::BITS);
        // One more bucket takes the rows that are left out.
        let last = slot_count.div_ceil(1 << shift) as u32;
        let partitions = Partitions::new(rows, |morsel| {
            let mut buffer = Vec::new();
            let slots = self.present_slots(morsel.clone(), present, &mut buffer);
            let items = slots.iter().zip(morsel).map(move |(&slot, row)| {
                let tagged = Tagged { value: value(row), slot: (slot & ((1 << shift) - 1)) as u16 };
                ((slot >> shift).min(last), tagged)
            });
            Buckets::scatter(last as usize + 1, items)
        });
        Sorted { partitions, shift, slot_count }
    }

    /// A row that is not `present` gets a slot that does not exist.
    fn present_slots<'a>(
        &'a self,
        rows: Range<usize>,
        present: Option<&Bitmap>,
        buffer: &'a mut Vec<u32>,
    ) -> &'a [u32] {
        let Some(present) = present else { return self.0.grouping.slots(rows, buffer) };
        *buffer = self.0.grouping.slots(rows.clone(), buffer).to_vec();
        present.clear_within(rows.clone()).for_each(|row| buffer[row - rows.start] = NO_ROW);
        buffer
    }
}

#[inline(never)]
pub(super) fn fold_batch<T: Copy, State: Copy>(
    states: &mut [State],
    slots: &[u32],
    values: &[T],
    step: impl Fn(State, T) -> State,
) {
    for (&slot, &value) in slots.iter().zip(values) {
        if let Some(state) = states.get_mut(slot as usize) {
            *state = step(*state, value);
        }
    }
}
