//! Least squares, by column-scaled QR with pivoting and refinement in extended precision.

use faer::linalg::solvers::ColPivQr;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Mat, MatRef, Par};
use libm::scalbn;
use quintet_numerics::DoubleDouble;

use crate::scaling::Scaling;
use crate::{Error, Matrix, Precision, View, condition, refinement, threads};

/// The `x` that brings `a * x` closest to `b`; the shortest such `x`, if there are many.
#[inline(never)]
pub fn least_squares(a: View<f64>, b: View<f64>, precision: Precision) -> Result<Matrix, Error> {
    b.require_right_side_of(a)?;
    a.require_finite()?;
    if b.data.is_empty() || a.data.iter().all(|&value| value == 0.0) {
        return Ok(Matrix::from_fn(a.columns, b.columns, |_, _| 0.0));
    }
    threads::for_factorisation(a.rows, a.columns);
    let tolerance = precision.tolerance(a.rows.max(a.columns));
    // Independent equations are all met exactly, so their units do not matter.
    if a.rows < a.columns
        && let Some(x) = shortest(a, b, tolerance)
    {
        return x.in_range();
    }
    let basis = Basis::new(a, tolerance);
    let fit = basis.fit(b).in_range()?;
    if basis.columns.len() == a.columns {
        let mut positions: Vec<_> = (0..a.columns).collect();
        positions.sort_by_key(|&position| basis.columns[position]);
        return Ok(Matrix::from_fn(a.columns, b.columns, |row, column| {
            fit.view().at(positions[row], column)
        }));
    }
    // `a` is the basis times these weights, so the best fits are the `x` with `weights * x = fit`.
    let weights = basis.weights(a, tolerance).in_range()?;
    shortest(weights.view(), fit.view(), Precision::Double.tolerance(0))
        .ok_or(Error::NoConvergence { shape: a.shape() })?
        .in_range()
}

/// The shortest `x` for which `a * x` is `b`, if the rows of `a` are independent.
fn shortest(a: View<f64>, b: View<f64>, tolerance: f64) -> Option<Matrix> {
    let transposed = Matrix::from_fn(a.columns, a.rows, |row, column| a.at(column, row));
    let basis = Basis::new(transposed.view(), tolerance);
    if basis.columns.len() < a.rows {
        return None;
    }
    let scaling = Scaling::of_right_side(b, basis.shifts.clone());
    let right =
        Mat::from_fn(b.rows, b.columns, |row, column| scaling.at(b, basis.columns[row], column));
    let x = basis.solve(&Mat::zeros(a.columns, b.columns), &right);
    Some(Matrix::from_fn(a.columns, b.columns, |row, column| {
        scalbn(x[(row, column)], scaling.columns[column])
    }))
}

/// As many independent columns as a matrix has, scaled and factorised.
struct Basis {
    columns: Vec<usize>,
    /// The scale of every column of the whole matrix.
    shifts: Vec<i32>,
    scaled: Mat<f64>,
    orthogonal: Mat<f64>,
    triangle: Mat<f64>,
}

impl Basis {
    fn new(a: View<f64>, tolerance: f64) -> Self {
        let scaling = Scaling::of_columns(a);
        let factors = ColPivQr::new(scaling.apply(a).as_ref());
        let rank = independent_columns(factors.thin_R(), tolerance);
        let columns = factors.P().arrays().0[..rank].to_vec();
        Self {
            scaled: Mat::from_fn(a.rows, rank, |row, column| scaling.at(a, row, columns[column])),
            orthogonal: factors.compute_thin_Q().subcols(0, rank).to_owned(),
            triangle: factors.thin_R().submatrix(0, 0, rank, rank).to_owned(),
            columns,
            shifts: scaling.columns,
        }
    }

    /// The coefficients of the basis columns that come closest to `b`.
    fn fit(&self, b: View<f64>) -> Matrix {
        let rank = self.columns.len();
        let scaling = Scaling::of_right_side(b, vec![0; b.rows]);
        let x = self.solve(&scaling.apply(b), &Mat::zeros(rank, b.columns));
        Matrix::from_fn(rank, b.columns, |row, column| {
            let shift = scaling.columns[column] - self.shifts[self.columns[row]];
            scalbn(x[(b.rows + row, column)], shift)
        })
    }

    /// Every column of `a`, as a combination of the basis columns.
    fn weights(&self, a: View<f64>, tolerance: f64) -> Matrix {
        let others: Vec<_> =
            (0..a.columns).filter(|column| !self.columns.contains(column)).collect();
        let dependent =
            Matrix::from_fn(a.rows, others.len(), |row, other| a.at(row, others[other]));
        let fit = self.fit(dependent.view());
        Matrix::from_fn(self.columns.len(), a.columns, |row, column| {
            let Ok(other) = others.binary_search(&column) else {
                return f64::from(self.columns[row] == column);
            };
            // Noise must not tie a column to one in much smaller units, where it would look large.
            let weight = fit.view().at(row, other);
            let scaled = scalbn(weight, self.shifts[self.columns[row]] - self.shifts[column]);
            if scaled.abs() <= tolerance { 0.0 } else { weight }
        })
    }

    /// Solves `r + A x = f` with `Aᵀ r = g`, and stacks `r` on `x`. Refining both (Björck's method)
    /// gains full accuracy even when the residual `r` is large.
    fn solve(&self, f: &Mat<f64>, g: &Mat<f64>) -> Mat<f64> {
        let mut stacked = self.solve_roughly(f, g);
        if refinement::is_affordable(self.scaled.as_ref(), f.ncols()) {
            for column in 0..f.ncols() {
                refinement::refine(stacked.col_as_slice_mut(column), &mut |stacked| {
                    self.correction(f.col_as_slice(column), g.col_as_slice(column), stacked)
                });
            }
        }
        stacked
    }

    fn solve_roughly(&self, f: &Mat<f64>, g: &Mat<f64>) -> Mat<f64> {
        let mut shift = g.clone();
        solve_lower_triangular_in_place(self.triangle.transpose(), shift.as_mut(), Par::Seq);
        let mut x = self.orthogonal.transpose() * f - shift;
        let r = f - &self.orthogonal * &x;
        solve_upper_triangular_in_place(self.triangle.as_ref(), x.as_mut(), Par::Seq);
        faer::concat![[r], [x]]
    }

    fn correction(&self, f: &[f64], g: &[f64], stacked: &[f64]) -> Vec<f64> {
        let (r, x) = stacked.split_at(f.len());
        let mut sums: Vec<_> = f.iter().copied().map(DoubleDouble::from).collect();
        for (sum, &value) in sums.iter_mut().zip(r) {
            sum.subtract_product(value, 1.0);
        }
        refinement::subtract_image(&mut sums, &self.scaled, x);
        let f_left = Mat::from_fn(f.len(), 1, |row, _| sums[row].value());
        let g_left = Mat::from_fn(g.len(), 1, |column, _| {
            let mut sum = DoubleDouble::from(g[column]);
            for (&left, &right) in self.scaled.col_as_slice(column).iter().zip(r) {
                sum.subtract_product(left, right);
            }
            sum.value()
        });
        self.solve_roughly(&f_left, &g_left).col_as_slice(0).to_vec()
    }
}

/// The size of the largest leading block of `triangle` that is not singular to `tolerance`.
fn independent_columns(triangle: MatRef<f64>, tolerance: f64) -> usize {
    let is_regular = |&size: &usize| {
        let block = triangle.submatrix(0, 0, size, size);
        let condition = condition::estimate(
            block,
            &|x| solve_upper_triangular_in_place(block, x.as_mut(), Par::Seq),
            &|x| solve_lower_triangular_in_place(block.transpose(), x.as_mut(), Par::Seq),
        );
        condition * tolerance < 1.0
    };
    // The diagonal nearly always tells the rank, but can only overstate it.
    let noise = tolerance * triangle[(0, 0)].abs();
    let diagonal = triangle.diagonal().column_vector();
    let most = diagonal.iter().take_while(|value| value.abs() > noise).count();
    (1..=most).rev().find(is_regular).unwrap_or(0)
}
