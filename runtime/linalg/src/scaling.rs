//! Scaling by powers of two. It loses no digits, keeps arithmetic clear of overflow, and stops the
//! units of a row or column from passing for singularity.

use faer::Mat;
use libm::scalbn;

use crate::View;

/// The power of two at or just below the magnitude of `value`, unless that is zero.
pub(crate) fn exponent(value: f64) -> Option<i32> {
    (value != 0.0).then(|| libm::ilogb(value))
}

/// The exponent of the largest magnitude, or 0 if there is none.
pub(crate) fn largest_exponent(values: &[f64]) -> i32 {
    exponent(values.iter().fold(0.0, |largest, value| value.abs().max(largest))).unwrap_or(0)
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
        let mut columns = vec![None; a.columns];
        for (row, shift) in rows.iter().enumerate() {
            for (largest, &value) in columns.iter_mut().zip(a.row(row)) {
                *largest = exponent(value).map(|exponent| exponent - shift).max(*largest);
            }
        }
        Self { rows, columns: columns.into_iter().map(|shift| shift.unwrap_or(0)).collect() }
    }

    pub fn at(&self, a: View<f64>, row: usize, column: usize) -> f64 {
        scalbn(a.at(row, column), -self.rows[row] - self.columns[column])
    }

    pub fn apply(&self, a: View<f64>) -> Mat<f64> {
        Mat::from_fn(a.rows, a.columns, |row, column| self.at(a, row, column))
    }
}
