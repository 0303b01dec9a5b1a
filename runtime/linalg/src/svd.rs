//! The thin singular value decomposition.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::svd::{self, ComputeSvdVectors, SvdParams};
use faer::{Auto, Mat};

use crate::condition::irregular;
use crate::scaling::{Scaling, largest_exponent, shifted};
use crate::{Error, Matrix, Precision, View, threads};

/// Blocks smaller than this use QR iteration rather than divide and conquer.
const SMALLEST_DIVIDED: usize = 32;

/// The matrix is `left * diag(values) * rightᵀ`. The values descend, and each column of `right`
/// has its first non-zero entry positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Svd {
    pub left: Matrix,
    pub values: Vec<f64>,
    pub right: Matrix,
}

/// Decomposes a matrix of any shape and rank.
#[inline(never)]
pub fn svd(a: View<f64>) -> Result<Svd, Error> {
    a.require_finite()?;
    if a.data.is_empty() {
        let (left, right) = (Matrix::empty(a.rows, 0), Matrix::empty(a.columns, 0));
        return Ok(Svd { left, values: Vec::new(), right });
    }
    let shift = largest_exponent(a.data);
    let scaled = Scaling { rows: vec![shift; a.rows], columns: vec![0; a.columns] }.apply(a);
    let noise = 16.0 * Precision::Double.tolerance(a.rows.max(a.columns));
    // Divide and conquer is faster, but can lose accuracy among close values. QR iteration does
    // not.
    let Factors { left, values, right } = Factors::new(&scaled, SMALLEST_DIVIDED)
        .filter(|factors| factors.reproduce(&scaled, noise))
        .or_else(|| Factors::new(&scaled, usize::MAX))
        .ok_or(Error::NoConvergence { shape: a.shape() })?;
    // Divide and conquer can leave nearly equal values out of order.
    let mut order: Vec<_> = (0..right.ncols()).collect();
    order.sort_by(|&first, &second| values[second].abs().total_cmp(&values[first].abs()));
    let sign = |&column: &usize| {
        let first = right.col_as_slice(column).iter().find(|value| value.abs() > noise);
        first.map_or(1.0, |value| value.signum())
    };
    let right_signs: Vec<_> = order.iter().map(sign).collect();
    let left_signs: Vec<_> = order
        .iter()
        .zip(&right_signs)
        .map(|(&index, sign)| sign * values[index].signum())
        .collect();
    let arranged = |vectors: &Mat<f64>, signs: &[f64]| {
        Matrix::from_fn(vectors.nrows(), order.len(), |row, column| {
            vectors[(row, order[column])] * signs[column]
        })
    };
    let values =
        Matrix::from_fn(1, order.len(), |_, index| shifted(values[order[index]].abs(), shift));
    Ok(Svd {
        left: arranged(&left, &left_signs),
        values: values.in_range()?.data,
        right: arranged(&right, &right_signs),
    })
}

struct Factors {
    left: Mat<f64>,
    values: Diag<f64>,
    right: Mat<f64>,
}

impl Factors {
    fn new(a: &Mat<f64>, recursion_threshold: usize) -> Option<Self> {
        let (rows, columns) = a.shape();
        let inner = rows.min(columns);
        let threads = threads::for_spectrum(rows, columns);
        let parameters = SvdParams { recursion_threshold, ..Auto::<f64>::auto() };
        let (mut left, mut right) = (Mat::zeros(rows, inner), Mat::zeros(columns, inner));
        let mut values = Diag::zeros(inner);
        let thin = ComputeSvdVectors::Thin;
        let scratch =
            svd::svd_scratch::<f64>(rows, columns, thin, thin, threads, parameters.into());
        svd::svd(
            a.as_ref(),
            values.as_mut(),
            Some(left.as_mut()),
            Some(right.as_mut()),
            threads,
            MemStack::new(&mut MemBuffer::new(scratch)),
            parameters.into(),
        )
        .ok()?;
        (left.is_all_finite() && right.is_all_finite()).then_some(Self { left, values, right })
    }

    /// Tries the factors on one vector, which costs next to nothing.
    fn reproduce(&self, a: &Mat<f64>, noise: f64) -> bool {
        let probe = Mat::from_fn(self.right.ncols(), 1, |row, _| irregular(row));
        let stretched = Mat::from_fn(probe.nrows(), 1, |row, _| self.values[row] * irregular(row));
        let limit = noise * probe.norm_l2();
        let is_orthogonal = |vectors: &Mat<f64>| {
            (vectors.transpose() * (vectors * &probe) - &probe).norm_l2() <= limit
        };
        (a * (&self.right * &probe) - &self.left * stretched).norm_l2() <= limit * self.values[0]
            && is_orthogonal(&self.left)
            && is_orthogonal(&self.right)
    }
}
