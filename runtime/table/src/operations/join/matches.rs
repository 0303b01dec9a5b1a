//! Finding which rows of two tables have the same keys.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;
use quintet_threads as threads;

use super::Key;
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, NO_ROW, Values};
use crate::kernels::keys::{Numbering, range_of};
use crate::kernels::morsels::{MORSEL_ROWS, mapped, morsels, threshold};

/// Int keys are looked up in an array if it needs at most this many places for each right row.
const PLACES_FOR_EACH_ROW: usize = 4;

/// An array of this many places is cheap however few of them are used.
const CACHED_PLACES: usize = threshold(1 << 18, 16);

/// One thread builds a hash table of up to this many rows.
const HASHED_ROWS: usize = threshold(1 << 19, 100);

/// The distinct keys of the right table are numbered in order of first appearance.
pub(super) struct Matches {
    /// The number of each left row's key, or `NO_ROW` if it matches nothing.
    pub left: Vec<u32>,
    /// `None` when the keys all differ, so that a key's number is its row.
    pub right: Option<Vec<u32>>,
    pub right_keys: usize,
}

impl Matches {
    pub fn new(keys: &[Key]) -> Self {
        let [key] = keys else { return Self::numbered_together(keys) };
        let fast = match (key.left.values(), key.right.values()) {
            (Values::Int(left), Values::Int(right)) => Self::of_ints(left, right, key.right),
            (Values::Text(texts), _) if texts.is_repetitive() => {
                texts.dictionary().map(|(strings, codes)| {
                    let left = &key.left.with_strings(&strings);
                    let entries = Self::numbered_together(&[Key { left, ..*key }]);
                    let numbers = entries.left.as_slice();
                    let number = move |code| numbers.get(code as usize).copied().unwrap_or(NO_ROW);
                    Self { left: mapped(codes, number), ..entries }
                })
            }
            _ => None,
        };
        let Some(mut matches) = fast else { return Self::numbered_together(keys) };
        let gaps = key.left.validity().into_iter().flat_map(Bitmap::clear_positions);
        gaps.for_each(|row| matches.left[row] = NO_ROW);
        matches
    }

    pub fn is_right_unique(&self) -> bool {
        self.right.is_none()
    }

    /// Looks the left keys up among the right ones, unless those are both many and far apart.
    fn of_ints(left: &[i64], right: &[i64], column: &Column) -> Option<Self> {
        let (least, span) = range_of(right, column.validity(), |value| value as u64 ^ 1 << 63);
        let place = move |value: i64| (value as u64 ^ 1 << 63).wrapping_sub(least);
        let room = (right.len() * PLACES_FOR_EACH_ROW).max(CACHED_PLACES.min(left.len()));
        if span >= room as u64 {
            return (right.len() <= HASHED_ROWS).then(|| Self::hashed(left, right, column));
        }
        // One more place stands for every key out of range.
        let last = span + 1;
        let places: Vec<AtomicU32> = (0..=last).map(|_| NO_ROW.into()).collect();
        let places = places.as_slice();
        threads::map(morsels(right.len()), |morsel| {
            for row in morsel.filter(|&row| column.has_value(row)) {
                places[place(right[row]) as usize].store(row as u32, Relaxed);
            }
        });
        let used = threads::map(places.chunks(MORSEL_ROWS * PLACES_FOR_EACH_ROW), |places| {
            places.iter().filter(|place| place.load(Relaxed) != NO_ROW).count()
        });
        let (mut numbers, mut right_keys) = (None, right.len());
        if used.iter().sum::<usize>() < right.len() - column.none_count() {
            let numbering = Numbering::of_columns(std::slice::from_ref(column));
            threads::map(morsels(numbering.count()), |morsel| {
                let firsts = morsel.map(|number| (number, numbering.first_rows[number] as usize));
                for (number, row) in firsts.filter(|&(_, row)| column.has_value(row)) {
                    places[place(right[row]) as usize].store(number as u32, Relaxed);
                }
            });
            (right_keys, numbers) = (numbering.count(), Some(numbering.numbers));
        }
        let left = mapped(left, move |value| places[place(value).min(last) as usize].load(Relaxed));
        Some(Self { left, right: numbers, right_keys })
    }

    fn hashed(left: &[i64], right: &[i64], column: &Column) -> Self {
        let Numbering { numbers, first_rows } = Numbering::of_columns(std::slice::from_ref(column));
        let firsts = first_rows.iter().map(|&row| row as usize).zip(0..);
        let firsts = firsts.filter(|&(row, _)| column.has_value(row));
        let mut known = HashMap::with_capacity(first_rows.len());
        known.extend(firsts.map(|(row, number)| (right[row], number)));
        let left = mapped(left, |value| known.get(&value).copied().unwrap_or(NO_ROW));
        let right = (first_rows.len() < numbers.len()).then_some(numbers);
        Self { left, right, right_keys: first_rows.len() }
    }

    /// For any keys. The right rows come first, so theirs are the lowest numbers.
    fn numbered_together(keys: &[Key]) -> Self {
        let right_rows = keys.first().map_or(0, |key| key.right.len());
        let stacked: Vec<Column> = keys.iter().map(Key::stacked).collect();
        let Numbering { numbers, first_rows } = Numbering::of_columns(&stacked);
        let right_keys = first_rows.partition_point(|&row| (row as usize) < right_rows);
        let (right, left) = numbers.split_at(right_rows);
        let mut left = mapped(left, move |own| if own < right_keys as u32 { own } else { NO_ROW });
        for validity in stacked.iter().filter_map(Column::validity) {
            let gaps = validity.clear_within(right_rows..numbers.len());
            gaps.for_each(|row| left[row - right_rows] = NO_ROW);
        }
        Self { left, right: (right_keys < right_rows).then(|| right.to_vec()), right_keys }
    }
}
