//! The reduced row echelon form, by Gauss-Jordan elimination with partial pivoting.
//!
//! An element counts as zero only when two bounds agree that it is noise. A running bound for each
//! element spares values that are small but certain; it grows too fast in a large matrix, where a
//! bound from the size of the column takes over.

use libm::scalbn;

use crate::scaling::Scaling;
use crate::{Error, Matrix, Precision, View, exact};

/// Keeps running bounds finite, so that multiplying one by zero gives zero.
const LARGEST_BOUND: f64 = 1e100;

/// In a nearly singular matrix every weight is doubtful, and zero would be no better an answer.
const MOST_MAGNIFICATION: f64 = 1000.0;

/// The reduced row echelon form of `a`, with exact zeros and ones.
#[inline(never)]
pub fn reduced_row_echelon(a: View<f64>, precision: Precision) -> Result<Matrix, Error> {
    a.require_finite()?;
    if a.data.is_empty() {
        return Ok(Matrix::empty(a.rows, a.columns));
    }
    // Beyond this, a whole number may be a fraction that was rounded.
    let exact_limit = 1.0 / precision.epsilon();
    if a.data.iter().all(|value| value.abs() < exact_limit)
        && let Some(reduced) = exact::reduced_row_echelon(a)
    {
        return reduced.in_range();
    }
    let scaling = Scaling::columns_first(a);
    let mut elimination = Elimination::new(a, &scaling, precision);
    for column in 0..a.columns {
        elimination.reduce(column);
    }
    Matrix::from_fn(a.rows, a.columns, |row, column| {
        elimination.pivot_columns.get(row).map_or(0.0, |&pivot| {
            let shift = scaling.columns[column] - scaling.columns[pivot];
            scalbn(elimination.rows[row].values[column], shift)
        })
    })
    .in_range()
}

#[derive(Default)]
struct Row {
    values: Vec<f64>,
    /// How far each value may be from the truth, in units of the tolerance.
    bounds: Vec<f64>,
}

struct Elimination {
    rows: Vec<Row>,
    pivot_columns: Vec<usize>,
    tolerance: f64,
    /// The reciprocal of the smallest pivot so far.
    magnification: f64,
}

impl Elimination {
    fn new(a: View<f64>, scaling: &Scaling, precision: Precision) -> Self {
        let row = |row| {
            let values: Vec<_> = (0..a.columns).map(|column| scaling.at(a, row, column)).collect();
            Row { bounds: values.iter().map(|value| value.abs()).collect(), values }
        };
        Self {
            rows: (0..a.rows).map(row).collect(),
            pivot_columns: Vec::new(),
            magnification: 1.0,
            tolerance: precision.tolerance(a.rows.min(a.columns)),
        }
    }

    fn reduce(&mut self, column: usize) {
        let rank = self.pivot_columns.len();
        // The finished rows hold the weights that make this column from the pivot columns, whose
        // noise it inherits in proportion. Small pivots have magnified that in the weights.
        let weights = self.rows[..rank].iter().map(|row| row.values[column].abs());
        let remainder_bound = 8.0 * (1.0 + weights.clone().sum::<f64>());
        let weight_bound = 8.0 * (1.0 + weights.fold(0.0, f64::max)) * self.magnification;
        let tolerance = self.tolerance;
        let is_noise = |row: &Row, bound: f64| {
            row.values[column].abs() <= tolerance * row.bounds[column].min(bound)
        };
        let size = |row: usize| self.rows[row].values[column].abs();
        let pivot = (rank..self.rows.len())
            .filter(|&row| !is_noise(&self.rows[row], remainder_bound))
            .max_by(|&first, &second| size(first).total_cmp(&size(second)));
        if let Some(row) = pivot {
            self.magnification = size(row).recip().max(self.magnification).min(MOST_MAGNIFICATION);
            self.rows.swap(rank, row);
            self.eliminate(rank, column);
            self.pivot_columns.push(column);
            return;
        }
        for (index, row) in self.rows.iter_mut().enumerate() {
            if index >= rank || is_noise(row, weight_bound) {
                row.values[column] = 0.0;
            }
        }
    }

    fn eliminate(&mut self, pivot_row: usize, column: usize) {
        let mut top = std::mem::take(&mut self.rows[pivot_row]);
        let (pivot, pivot_bound) = (top.values[column], top.bounds[column]);
        for (value, bound) in top.values[column..].iter_mut().zip(&mut top.bounds[column..]) {
            *value /= pivot;
            *bound = ((*bound + value.abs() * pivot_bound) / pivot.abs()).min(LARGEST_BOUND);
        }
        for row in self.rows.iter_mut().filter(|row| !row.values.is_empty()) {
            let (factor, factor_bound) = (row.values[column], row.bounds[column]);
            let cells = row.values[column..].iter_mut().zip(&mut row.bounds[column..]);
            let above = top.values[column..].iter().zip(&top.bounds[column..]);
            for ((value, bound), (top_value, top_bound)) in cells.zip(above) {
                *value -= factor * top_value;
                let inherited = factor.abs() * top_bound + factor_bound * top_value.abs();
                *bound = (*bound + inherited).min(LARGEST_BOUND);
            }
        }
        self.rows[pivot_row] = top;
    }
}
