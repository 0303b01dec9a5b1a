//! The LU factorisation, with partial pivoting.

use std::cmp::Ordering;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::triangular_solve as triangular;
use faer::{Mat, Par};

use crate::scaling::{Scaling, shifted};
use crate::{Error, Matrix, View, threads};

/// `permutation * a` is `lower * upper`, and `lower` has ones on its diagonal.
#[derive(Clone, Debug, PartialEq)]
pub struct Lu {
    pub lower: Matrix,
    pub upper: Matrix,
    pub permutation: Matrix,
}

/// Factorises a matrix of any shape and rank.
#[inline(never)]
pub fn lu(a: View<f64>) -> Result<Lu, Error> {
    a.require_finite()?;
    let scaling = Scaling::of_columns(a);
    let mut factors = Packed::new(scaling.apply(a), threads::for_factorisation(a.rows, a.columns));
    if !factors.triangles.is_all_finite() {
        factors = Packed::past_zero_pivots(scaling.apply(a));
    }
    let Packed { triangles, order, .. } = factors;
    let inner = a.rows.min(a.columns);
    let lower = Matrix::from_fn(a.rows, inner, |row, column| match row.cmp(&column) {
        Ordering::Less => 0.0,
        Ordering::Equal => 1.0,
        Ordering::Greater => triangles[(row, column)],
    });
    let upper = Matrix::from_fn(inner, a.columns, |row, column| {
        if row <= column { shifted(triangles[(row, column)], scaling.columns[column]) } else { 0.0 }
    });
    let permutation =
        Matrix::from_fn(a.rows, a.rows, |row, column| f64::from(order[row] == column));
    Ok(Lu { lower: lower.in_range()?, upper: upper.in_range()?, permutation })
}

/// Both triangles in one matrix, whose row `i` comes from row `order[i]` of the original.
pub(crate) struct Packed {
    triangles: Mat<f64>,
    order: Vec<usize>,
    threads: Par,
}

impl Packed {
    /// The factors hold NaN beyond a pivot of zero.
    pub fn new(mut triangles: Mat<f64>, threads: Par) -> Self {
        let (rows, columns) = triangles.shape();
        let (mut order, mut inverse_order) = (vec![0; rows], vec![0; rows]);
        let scratch = lu_in_place_scratch::<usize, f64>(rows, columns, threads, Default::default());
        lu_in_place(
            triangles.as_mut(),
            &mut order,
            &mut inverse_order,
            threads,
            MemStack::new(&mut MemBuffer::new(scratch)),
            Default::default(),
        );
        Self { triangles, order, threads }
    }

    /// Plain elimination, in which a column that is already clear is left alone.
    fn past_zero_pivots(mut triangles: Mat<f64>) -> Self {
        let (rows, columns) = triangles.shape();
        let mut order: Vec<_> = (0..rows).collect();
        for step in 0..rows.min(columns) {
            let size = |row: usize| triangles[(row, step)].abs();
            let best = (step..rows)
                .fold(step, |best, row| if size(row) > size(best) { row } else { best });
            let pivot = triangles[(best, step)];
            if pivot == 0.0 {
                continue;
            }
            order.swap(step, best);
            (0..columns).for_each(|column| triangles.col_as_slice_mut(column).swap(step, best));
            let below = &mut triangles.col_as_slice_mut(step)[step + 1..];
            below.iter_mut().for_each(|value| *value /= pivot);
            let multipliers = below.to_vec();
            for column in step + 1..columns {
                let (done, rest) = triangles.col_as_slice_mut(column).split_at_mut(step + 1);
                for (value, multiplier) in rest.iter_mut().zip(&multipliers) {
                    *value -= multiplier * done[step];
                }
            }
        }
        Self { triangles, order, threads: Par::Seq }
    }

    /// Whether an element of a square matrix's upper triangle is larger than `limit`.
    pub fn exceeds(&self, limit: f64) -> bool {
        (0..self.order.len()).any(|column| {
            let upper = &self.triangles.col_as_slice(column)[..=column];
            upper.iter().fold(false, |found, value| found | (value.abs() > limit))
        })
    }

    pub fn solve(&self, x: &mut Mat<f64>) {
        *x = Mat::from_fn(x.nrows(), x.ncols(), |row, column| x[(self.order[row], column)]);
        let (triangles, threads) = (self.triangles.as_ref(), self.threads_for(x));
        triangular::solve_unit_lower_triangular_in_place(triangles, x.as_mut(), threads);
        triangular::solve_upper_triangular_in_place(triangles, x.as_mut(), threads);
    }

    pub fn solve_transposed(&self, x: &mut Mat<f64>) {
        let (triangles, threads) = (self.triangles.transpose(), self.threads_for(x));
        let mut permuted = x.clone();
        triangular::solve_lower_triangular_in_place(triangles, permuted.as_mut(), threads);
        triangular::solve_unit_upper_triangular_in_place(triangles, permuted.as_mut(), threads);
        for (row, &original) in self.order.iter().enumerate() {
            x.row_mut(original).copy_from(permuted.row(row));
        }
    }

    /// One column is too little work to share.
    fn threads_for(&self, x: &Mat<f64>) -> Par {
        if x.ncols() == 1 { Par::Seq } else { self.threads }
    }
}
