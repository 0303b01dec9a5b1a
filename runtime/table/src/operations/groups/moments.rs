//! Covariance and correlation of ints, from exact totals of their products that one pass finds.

use super::Groups;
use crate::data::bitmap::Bitmap;
use crate::data::column::Values;
use crate::kernels::keys::MOST_SLOTS;
use crate::kernels::morsels::MORSEL_ROWS;

/// A group's count, and its sums of squared deviations and of their products, each times the count.
pub(super) struct Moments {
    count: i128,
    squares: [i128; 2],
    products: i128,
}

impl Moments {
    pub fn covariance(&self) -> Option<f64> {
        (self.count > 1).then(|| self.products as f64 / (self.count * (self.count - 1)) as f64)
    }

    /// It is NaN if either side is constant.
    pub fn correlation(&self) -> Option<f64> {
        let [left, right] = self.squares.map(|squares| squares as f64);
        (self.count > 1).then(|| self.products as f64 / (left * right).sqrt())
    }
}

/// The totals of 1, x, y, x², y² and xy, and the bits of all the magnitudes.
#[derive(Clone, Copy, Default)]
struct Totals {
    sums: [i64; 6],
    magnitudes: i64,
}

impl Groups {
    /// For each group, if the table is large and the columns hold ints whose totals fit 64 bits.
    pub(super) fn moments(
        &self,
        columns: [&Values; 2],
        present: Option<&Bitmap>,
    ) -> Option<Vec<Moments>> {
        let grouping = &self.0.grouping;
        let [Values::Int(xs), Values::Int(ys)] = columns else { return None };
        if grouping.rows <= MORSEL_ROWS || grouping.slot_count > MOST_SLOTS {
            return None;
        }
        let spans = self.spans(Totals::default(), present, |totals, slots, rows| {
            add_batch(totals, slots, &xs[rows.clone()], &ys[rows]);
        });
        let moments = (0..self.len()).map(|group| {
            let mut sums = [0; 6];
            for Totals { sums: own, magnitudes } in
                spans.iter().map(|span| span[grouping.slot_of(group)])
            {
                // No magnitude is above this bound, so the totals are exact if its own totals would
                // fit 64 bits.
                let bound = magnitudes.checked_add(1)?;
                bound.checked_mul(bound)?.checked_mul(own[0])?;
                sums.iter_mut().zip(own).try_for_each(|(sum, own): (&mut i64, i64)| {
                    sum.checked_add(own).map(|total| *sum = total)
                })?;
            }
            let [count, x, y, xx, yy, xy] = sums.map(i128::from);
            let squares = [count * xx - x * x, count * yy - y * y];
            Some(Moments { count, squares, products: count * xy - x * y })
        });
        moments.collect()
    }
}

#[inline(never)]
fn add_batch(totals: &mut [Totals], slots: &[u32], xs: &[i64], ys: &[i64]) {
    for (&slot, (&x, &y)) in slots.iter().zip(xs.iter().zip(ys)) {
        if let Some(Totals { sums, magnitudes }) = totals.get_mut(slot as usize) {
            let terms = [1, x, y, x.wrapping_mul(x), y.wrapping_mul(y), x.wrapping_mul(y)];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = sum.wrapping_add(term));
            *magnitudes |= (x ^ x >> 63) | (y ^ y >> 63);
        }
    }
}
