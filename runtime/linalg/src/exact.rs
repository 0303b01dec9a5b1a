//! Fraction-free (Bareiss) elimination, which is exact for small matrices of whole numbers.

use num_bigint::BigInt;
use num_traits::{CheckedMul, CheckedSub, FromPrimitive, Signed, ToPrimitive};

use crate::{Matrix, View};

// These limits keep the longest integers to a few dozen words, and the work to milliseconds.
const MOST_PIVOTS: usize = 32;
const MOST_CELLS: usize = 4096;
const LARGEST_ELEMENT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The determinant of the square matrix `a`, if `a` is small and whole.
pub(crate) fn determinant(a: View<f64>) -> Option<f64> {
    if !is_eligible(a) {
        return None;
    }
    match Reduced::<i128>::new(a) {
        Some(reduced) => reduced.determinant(a),
        None => Reduced::<BigInt>::new(a)?.determinant(a),
    }
}

/// The reduced row echelon form of `a`, if `a` is small and whole.
pub(crate) fn reduced_row_echelon(a: View<f64>) -> Option<Matrix> {
    if !is_eligible(a) {
        return None;
    }
    let reduced = Reduced::<BigInt>::new(a)?;
    let cells = reduced.cells.iter().map(|cell| quotient(cell, &reduced.pivot)).collect();
    Some(Matrix { data: cells, rows: a.rows, columns: a.columns })
}

fn is_eligible(a: View<f64>) -> bool {
    a.rows.min(a.columns) <= MOST_PIVOTS
        && a.data.len() <= MOST_CELLS
        && a.data.iter().all(|value| value.fract() == 0.0 && value.abs() <= LARGEST_ELEMENT)
}

/// Either integer may be beyond the range of a double, so divide first, keeping ample bits.
fn quotient(numerator: &BigInt, denominator: &BigInt) -> f64 {
    let shift = denominator.bits().saturating_sub(numerator.bits()) + 128;
    let scaled = (numerator << shift) / denominator;
    libm::scalbn(scaled.to_f64().unwrap_or(f64::NAN), -(shift as i32)) + 0.0
}

/// The reduced row echelon form, times `pivot`.
struct Reduced<T> {
    cells: Vec<T>,
    pivot: T,
    rank: usize,
    odd_swaps: bool,
}

impl<T: Clone + Signed + CheckedMul + CheckedSub + FromPrimitive + ToPrimitive> Reduced<T> {
    /// None if `T` is too narrow.
    fn new(a: View<f64>) -> Option<Self> {
        let cells = a.data.iter().map(|&value| T::from_i64(value as i64)).collect::<Option<_>>()?;
        let mut reduced = Self { cells, pivot: T::one(), rank: 0, odd_swaps: false };
        for column in 0..a.columns {
            let is_pivot = |row: &usize| !reduced.cells[row * a.columns + column].is_zero();
            if let Some(row) = (reduced.rank..a.rows).find(is_pivot) {
                reduced.eliminate(a, row, column)?;
            }
        }
        Some(reduced)
    }

    fn eliminate(&mut self, a: View<f64>, pivot_row: usize, pivot_column: usize) -> Option<()> {
        let top = self.rank * a.columns;
        if pivot_row != self.rank {
            self.odd_swaps = !self.odd_swaps;
            for column in 0..a.columns {
                self.cells.swap(top + column, pivot_row * a.columns + column);
            }
        }
        let pivot = self.cells[top + pivot_column].clone();
        for start in (0..self.cells.len()).step_by(a.columns).filter(|&start| start != top) {
            let factor = self.cells[start + pivot_column].clone();
            for column in 0..a.columns {
                let kept = self.cells[start + column].checked_mul(&pivot)?;
                let removed = self.cells[top + column].checked_mul(&factor)?;
                // The most negative integer would overflow when divided by -1.
                let negated = removed.checked_sub(&kept)?;
                self.cells[start + column] = T::zero().checked_sub(&negated)? / self.pivot.clone();
            }
        }
        self.pivot = pivot;
        self.rank += 1;
        Some(())
    }

    fn determinant(&self, a: View<f64>) -> Option<f64> {
        if self.rank < a.rows {
            return Some(0.0);
        }
        self.pivot.to_f64().map(|value| if self.odd_swaps { -value } else { value })
    }
}
