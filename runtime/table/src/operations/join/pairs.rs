//! The two rows that make each joined row.

use std::iter::repeat_n;

use quintet_threads as threads;

use super::JoinKind;
use super::matches::Matches;
use crate::data::bitmap::Bitmap;
use crate::data::column::{NO_ROW, Rows, check_row_count};
use crate::error::Error;
use crate::kernels::morsels::morsels;
use crate::kernels::partition::Buckets;
use crate::kernels::selection::Selection;

/// A side that has no row has `NO_ROW`.
pub(super) struct Pairs {
    pub left: Vec<u32>,
    pub right: Vec<u32>,
}

impl Pairs {
    pub fn new(matches: Matches, kind: JoinKind) -> Result<Self, Error> {
        let Matches { left, right, right_keys } = matches;
        let keeps_left = matches!(kind, JoinKind::Left | JoinKind::Full);
        let mut pairs = match &right {
            Some(right) => {
                let members = Buckets::scatter_many(right_keys, right.iter().copied().zip(0u32..));
                Self::with_repeated_right(&left, &members, keeps_left)?
            }
            None => {
                let kept =
                    Selection::new(Bitmap::from_predicate(&left, |at| keeps_left || at != NO_ROW));
                Self { left: kept.map(|row| row as u32), right: kept.pick(&left, NO_ROW) }
            }
        };
        if let JoinKind::Right | JoinKind::Full = kind {
            let mut is_matched = Bitmap::filled(right_keys, false);
            let matched = left.iter().filter(|&&number| number != NO_ROW);
            matched.for_each(|&number| is_matched.set(number as usize, true));
            match right {
                Some(right) => {
                    let rows = right.into_iter().zip(0..);
                    let unmatched = rows.filter(|&(number, _)| !is_matched.get(number as usize));
                    pairs.right.extend(unmatched.map(|(_, row)| row));
                }
                None => pairs.right.extend(is_matched.clear_positions().map(|row| row as u32)),
            }
            pairs.left.resize(pairs.right.len(), NO_ROW);
        }
        Ok(pairs)
    }

    pub fn keeps_left_as_it_is(&self, rows: usize) -> bool {
        self.left.len() == rows && self.left.iter().copied().eq(0..rows as u32)
    }

    /// `members` are the right rows of each number.
    fn with_repeated_right(
        numbers: &[u32],
        members: &Buckets<u32>,
        keeps_left: bool,
    ) -> Result<Self, Error> {
        let alone: &[u32] = if keeps_left { &[NO_ROW] } else { &[] };
        let partners = |row: usize| match numbers[row] {
            NO_ROW => alone,
            number => members.get(number as usize),
        };
        let morsels = threads::map(morsels(numbers.len()), |morsel| {
            (morsel.clone(), morsel.map(|row| partners(row).len()).sum::<usize>())
        });
        check_row_count(morsels.iter().map(|(_, count)| count).sum()).map_err(|Error(cause)| {
            Error(format!("{cause}; the join's keys repeat too often in both tables"))
        })?;
        let left = threads::fill(morsels.clone(), |morsel, filler| {
            morsel.for_each(|row| filler.extend(repeat_n(row as u32, partners(row).len())));
        });
        let right = threads::fill(morsels, |morsel, filler| {
            morsel.for_each(|row| filler.extend(partners(row).iter().copied()));
        });
        Ok(Self { left, right })
    }
}
