//! Variance and its relatives for large groups, in a few passes that move no values.
//!
//! It adds the same terms as the kernel for whole columns. That kernel rescales its values by a
//! power of two, which changes no digit of a value of moderate size. Very large or small values are
//! left to it.

use std::array::from_fn;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use quintet_numerics::DoubleDouble;

use super::Groups;
use super::moments::Moments;
use super::passes::{Fold, fold_batch};
use crate::data::bitmap::Bitmap;
use crate::data::column::Values;
use crate::kernels::keys::MOST_SLOTS;
use crate::kernels::morsels::MORSEL_ROWS;

/// The squares of such floats, and the products of sums of those, neither overflow nor vanish.
const MODERATE_FLOATS: Range<f64> = 1e-50..1e50;

/// Ints below this, and their differences, are exact as floats.
const MODERATE_INTS: u64 = 1 << 52;

/// From here up a correlation is worked out in another way, which rounding cannot take past 1.
const STRONG: f64 = 0.99;

/// The mean in two parts, so that deviations from it keep their digits.
#[derive(Clone, Copy, Default)]
struct Center {
    origin: f64,
    offset: f64,
}

impl Center {
    fn of_ints(total: i128, count: u32) -> Self {
        let count = i128::from(count.max(1));
        let origin = (total + count / 2).div_euclid(count);
        Self { origin: origin as f64, offset: (total - origin * count) as f64 / count as f64 }
    }
}

/// Columns of ints or floats, of which only the rows that are `present` count.
struct Sample<'a, const N: usize> {
    groups: &'a Groups,
    columns: [&'a Values; N],
    present: Option<&'a Bitmap>,
    /// For each slot, as are the centers.
    counts: Vec<u32>,
    centers: Vec<[Center; N]>,
}

impl Groups {
    /// This and the next two return `None` where the kernel for whole columns should be used.
    pub(super) fn variances(
        &self,
        values: &Values,
        present: Option<&Bitmap>,
        finish: impl Fn(f64) -> f64,
    ) -> Option<Vec<Option<f64>>> {
        let sample = Sample::new(self, [values], present)?;
        let squares = sample.totals(|_, [x]| [x * x]);
        Some(sample.results(|slot, freedom| finish(squares[slot][0].value() / freedom)))
    }

    pub(super) fn covariances(
        &self,
        columns: [&Values; 2],
        present: Option<&Bitmap>,
    ) -> Option<Vec<Option<f64>>> {
        if let Some(moments) = self.moments(columns, present) {
            return Some(moments.iter().map(Moments::covariance).collect());
        }
        let sample = Sample::new(self, columns, present)?;
        let products = sample.totals(|_, [x, y]| [x * y]);
        Some(sample.results(|slot, freedom| products[slot][0].value() / freedom))
    }

    pub(super) fn correlations(
        &self,
        columns: [&Values; 2],
        present: Option<&Bitmap>,
    ) -> Option<Vec<Option<f64>>> {
        if let Some(moments) = self.moments(columns, present) {
            let estimates: Vec<Option<f64>> = moments.iter().map(Moments::correlation).collect();
            if !estimates.iter().flatten().any(|estimate| estimate.abs() >= STRONG) {
                return Some(estimates);
            }
        }
        let sample = Sample::new(self, columns, present)?;
        let totals = sample.totals(|_, [x, y]| [x * x, y * y, x * y]);
        let totals: Vec<[f64; 3]> =
            totals.into_iter().map(|own| own.map(DoubleDouble::value)).collect();
        let estimate = |[left, right, products]: [f64; 3]| products / (left * right).sqrt();
        let is_strong = |own: [f64; 3]| estimate(own).abs() >= STRONG;
        // For unit vectors r = 1 − |u − v|² / 2, which makes a line exactly 1 and nothing more.
        let distances = totals.iter().copied().any(is_strong).then(|| {
            let slope = |&own: &[f64; 3]| estimate(own).signum() * (own[0] / own[1]).sqrt();
            let slopes: Vec<f64> = totals.iter().map(slope).collect();
            sample.totals(|slot, [x, y]| [(x - slopes[slot] * y) * (x - slopes[slot] * y)])
        });
        Some(sample.results(|slot, _| match (&distances, totals[slot]) {
            (Some(distances), own) if is_strong(own) => {
                estimate(own).signum() * (1.0 - distances[slot][0].value() / own[0] / 2.0)
            }
            (_, own) => estimate(own),
        }))
    }

    /// Each group's mean, or `None` if some value is too large or too small. Only the exact mean of
    /// ints has its `offset` set here.
    fn centers(
        &self,
        values: &Values,
        present: Option<&Bitmap>,
        counts: &[u32],
        is_exact: bool,
    ) -> Option<Vec<Center>> {
        let is_extreme = AtomicBool::new(false);
        let require = |is_moderate: bool| {
            if !is_moderate {
                is_extreme.store(true, Relaxed);
            }
        };
        let mean = |total: DoubleDouble, group: usize| Center {
            origin: total.normalised().mean(counts[group]),
            offset: 0.0,
        };
        let centers = match values {
            Values::Int(values) => {
                let step = |total, value: i64| {
                    require(value.unsigned_abs() < MODERATE_INTS);
                    total + i128::from(value)
                };
                let fold = Fold { start: 0, step, merge: |one, other| one + other };
                self.fold(values, present, fold, |total, group| match is_exact {
                    true => Center::of_ints(total, counts[group]),
                    false => mean(DoubleDouble::from_integer(total), group),
                })
            }
            Values::Float(values) => {
                let step = |total: DoubleDouble, value: f64| {
                    let (size, Range { start, end }) = (value.abs(), MODERATE_FLOATS);
                    require((size == 0.0) | (size >= start) & (size < end));
                    total.plus(value)
                };
                let fold =
                    Fold { start: DoubleDouble::default(), step, merge: DoubleDouble::merged };
                self.fold(values, present, fold, mean)
            }
            _ => return None,
        };
        (!is_extreme.into_inner()).then_some(centers)
    }
}

impl<'a, const N: usize> Sample<'a, N> {
    fn new(
        groups: &'a Groups,
        columns: [&'a Values; N],
        present: Option<&'a Bitmap>,
    ) -> Option<Self> {
        let grouping = &groups.0.grouping;
        if grouping.rows <= MORSEL_ROWS || grouping.slot_count > MOST_SLOTS {
            return None;
        }
        let counts = groups.present_counts(present);
        // The kernel for pairs takes ints as floats.
        let is_exact = N == 1 && matches!(columns[0], Values::Int(_));
        let mut sample = Self {
            groups,
            columns,
            present,
            counts: vec![0; grouping.slot_count],
            centers: vec![[Center::default(); N]; grouping.slot_count],
        };
        for (at, values) in columns.into_iter().enumerate() {
            let centers = groups.centers(values, present, &counts, is_exact)?;
            for (group, center) in centers.into_iter().enumerate() {
                let slot = grouping.slot_of(group);
                (sample.centers[slot][at], sample.counts[slot]) = (center, counts[group]);
            }
        }
        if !is_exact {
            let rests = sample.totals(|_, deviations| deviations);
            for (slot, centers) in sample.centers.iter_mut().enumerate() {
                for (center, rest) in centers.iter_mut().zip(rests[slot]) {
                    center.offset = rest.value() / f64::from(sample.counts[slot]);
                }
            }
        }
        Some(sample)
    }

    /// For each slot, the totals of what `terms` makes of the slot and a row's deviations.
    fn totals<const M: usize>(
        &self,
        terms: impl Fn(usize, [f64; N]) -> [f64; M] + Sync + Copy,
    ) -> Vec<[DoubleDouble; M]> {
        let start = Lanes { highs: [0.0; M], lows: [0.0; M] };
        let spans = self.groups.spans(start, self.present, |totals, slots, rows| {
            // Working out all the terms first lets the additions of many rows overlap.
            let mut batch = vec![[0.0; M]; slots.len()];
            let mut buffers = [const { Vec::new() }; N];
            let mut columns = self.columns.iter().zip(&mut buffers).map(|(values, buffer)| {
                match values {
                    Values::Float(values) => return &values[rows.clone()],
                    Values::Int(values) => {
                        buffer.extend(values[rows.clone()].iter().map(|&x| x as f64))
                    }
                    _ => {}
                }
                buffer.as_slice()
            });
            let columns: [&[f64]; N] = from_fn(|_| columns.next().unwrap_or_default());
            fill_terms(&mut batch, slots, columns, &self.centers, terms);
            fold_batch(totals, slots, &batch, Lanes::plus);
        });
        let total = |slot: usize, lane: usize| {
            let parts = spans.iter().map(|totals| totals[slot].total(lane));
            parts.reduce(DoubleDouble::merged).unwrap_or_default()
        };
        (0..self.counts.len()).map(|slot| from_fn(|lane| total(slot, lane))).collect()
    }

    /// Calls `result` with the slot and the degrees of freedom of each group that has at least two
    /// rows.
    fn results(&self, result: impl Fn(usize, f64) -> f64) -> Vec<Option<f64>> {
        let slots = (0..self.groups.len()).map(|group| self.groups.0.grouping.slot_of(group));
        let counted = slots.map(|slot| (slot, self.counts[slot]));
        counted.map(|(slot, count)| (count > 1).then(|| result(slot, (count - 1).into()))).collect()
    }
}

/// Several totals, laid out so that one instruction adds to two of them.
#[derive(Clone, Copy)]
struct Lanes<const M: usize> {
    highs: [f64; M],
    lows: [f64; M],
}

impl<const M: usize> Lanes<M> {
    #[inline]
    fn total(&self, lane: usize) -> DoubleDouble {
        DoubleDouble { high: self.highs[lane], low: self.lows[lane] }
    }

    #[inline]
    fn plus(self, terms: [f64; M]) -> Self {
        let totals: [DoubleDouble; M] = from_fn(|lane| self.total(lane).plus(terms[lane]));
        Self { highs: from_fn(|lane| totals[lane].high), lows: from_fn(|lane| totals[lane].low) }
    }
}

#[inline(never)]
fn fill_terms<const N: usize, const M: usize>(
    batch: &mut [[f64; M]],
    slots: &[u32],
    columns: [&[f64]; N],
    centers: &[[Center; N]],
    terms: impl Fn(usize, [f64; N]) -> [f64; M],
) {
    let (batch, columns) = (&mut batch[..slots.len()], columns.map(|own| &own[..slots.len()]));
    for (row, &slot) in slots.iter().enumerate() {
        if let Some(centers) = centers.get(slot as usize) {
            let deviation = |at: usize| columns[at][row] - centers[at].origin - centers[at].offset;
            batch[row] = terms(slot as usize, from_fn(deviation));
        }
    }
}
