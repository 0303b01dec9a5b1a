//! Scaling by powers of two. It loses no digits, keeps arithmetic clear of overflow, and stops the
//! units of a row or column from passing for singularity.

use std::ops::RangeInclusive;

use faer::Mat;
use libm::scalbn;
use quintet_threads::with_avx2;

use crate::View;

/// The exponents whose powers of two are normal doubles.
const NORMAL: RangeInclusive<i32> = -1022..=1023;

/// The power of two at or just below the magnitude of `value`, unless that is zero.
pub(crate) fn exponent(value: f64) -> Option<i32> {
    (value != 0.0).then(|| libm::ilogb(value))
}

/// The exponent of the largest magnitude, or 0 if there is none.
pub(crate) fn largest_exponent(values: &[f64]) -> i32 {
    // Magnitudes are in the order of their bits, and integers can be compared on vectors.
    let bits = with_avx2(
        #[inline(always)]
        || values.iter().fold(0, |largest, value| largest.max(value.abs().to_bits() as i64)),
    );
    exponent(f64::from_bits(bits as u64)).unwrap_or(0)
}

/// `value` times two to the power `shift`.
#[inline]
pub(crate) fn shifted(value: f64, shift: i32) -> f64 {
    if NORMAL.contains(&shift) { value * power_of_two(shift) } else { scalbn(value, shift) }
}

#[inline]
fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Divides element `[i, j]` by two to the power `rows[i] + columns[j]`.
pub(crate) struct Scaling {
    pub rows: Vec<i32>,
    pub columns: Vec<i32>,
}

impl Scaling {
    /// Brings the largest element of each column near 1.
    pub fn of_columns(a: View<f64>) -> Self {
        Self::columns_after(a, vec![0; a.rows])
    }

    /// Brings the largest element of each row near 1, and then that of each column.
    pub fn rows_first(a: View<f64>) -> Self {
        Self::columns_after(a, (0..a.rows).map(|row| largest_exponent(a.row(row))).collect())
    }

    /// Brings the largest element of each column near 1, and then that of each row.
    pub fn columns_first(a: View<f64>) -> Self {
        let columns = Self::of_columns(a).columns;
        let largest = |row| {
            let cells = a.row(row).iter().zip(&columns);
            cells.filter_map(|(&value, shift)| Some(exponent(value)? - shift)).max().unwrap_or(0)
        };
        Self { rows: (0..a.rows).map(largest).collect(), columns }
    }

    /// For a right-hand side, whose rows must follow the matrix's. Its columns move only as far as
    /// they must to leave headroom, so that their small elements do not underflow.
    pub fn of_right_side(b: View<f64>, rows: Vec<i32>) -> Self {
        let mut scaling = Self::columns_after(b, rows);
        for shift in &mut scaling.columns {
            *shift -= (*shift).clamp(-800, 800);
        }
        scaling
    }

    fn columns_after(a: View<f64>, rows: Vec<i32>) -> Self {
        let mut largest = vec![0.0; a.columns];
        for (row, &shift) in rows.iter().enumerate() {
            let factor = shifted(1.0, -shift);
            with_avx2(
                #[inline(always)]
                || {
                    for (largest, value) in largest.iter_mut().zip(a.row(row)) {
                        let size = value.abs() * factor;
                        *largest = if size > *largest { size } else { *largest };
                    }
                },
            );
        }
        let column_shift = |(column, largest): (usize, f64)| {
            if largest.is_normal() {
                return libm::ilogb(largest);
            }
            // The products overflowed or underflowed, so work with their exponents.
            let shifts = rows.iter().enumerate();
            let exponents =
                shifts.filter_map(|(row, shift)| Some(exponent(a.at(row, column))? - shift));
            exponents.max().unwrap_or(0)
        };
        let columns = largest.into_iter().enumerate().map(column_shift).collect();
        Self { rows, columns }
    }

    #[inline]
    pub fn at(&self, a: View<f64>, row: usize, column: usize) -> f64 {
        shifted(a.at(row, column), -self.rows[row] - self.columns[column])
    }

    pub fn apply(&self, a: View<f64>) -> Mat<f64> {
        let is_moderate =
            |shifts: &[i32]| shifts.iter().all(|shift| NORMAL.contains(&(-2 * shift)));
        if !is_moderate(&self.rows) || !is_moderate(&self.columns) {
            return Mat::from_fn(a.rows, a.columns, |row, column| self.at(a, row, column));
        }
        let factors = |shifts: &[i32]| shifts.iter().map(|shift| power_of_two(-shift)).collect();
        let (rows, columns): (Vec<_>, Vec<_>) = (factors(&self.rows), factors(&self.columns));
        Mat::from_fn(a.rows, a.columns, |row, column| {
            a.at(row, column) * (rows[row] * columns[column])
        })
    }
}
