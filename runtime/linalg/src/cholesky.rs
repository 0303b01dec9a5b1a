//! The Cholesky factor of a symmetric positive definite matrix.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};

use crate::scaling::{Scaling, exponent, shifted};
use crate::{Error, Matrix, Precision, View, threads};

/// The lower triangular `l` for which `l * lᵀ` is `a`.
#[inline(never)]
pub fn cholesky(a: View<f64>, precision: Precision) -> Result<Matrix, Error> {
    a.require_square()?;
    a.require_finite()?;
    if let Some((row, column)) = a.asymmetry(precision) {
        let (lower, upper) = (a.at(row, column), a.at(column, row));
        return Err(Error::NotSymmetric { row, column, lower, upper });
    }
    let size = a.rows;
    let threads = threads::for_factorisation(size, size);
    let halves: Vec<_> =
        (0..size).map(|index| exponent(a.at(index, index)).unwrap_or(0) / 2).collect();
    let scaling = Scaling { rows: halves.clone(), columns: halves };
    let mut factor = scaling.apply(a);
    let scratch = cholesky_in_place_scratch::<f64>(size, threads, Default::default());
    cholesky_in_place(
        factor.as_mut(),
        Default::default(),
        threads,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .map_err(|LltError::NonPositivePivot { index }| Error::Indefinite { block: index + 1 })?;
    // Rounding can leave a singular matrix a pivot that is only just positive.
    let is_noise = |&index: &usize| {
        factor[(index, index)].powi(2) <= precision.tolerance(size) * scaling.at(a, index, index)
    };
    if let Some(index) = (0..size).find(is_noise) {
        return Err(Error::Indefinite { block: index + 1 });
    }
    Matrix::from_fn(size, size, |row, column| {
        if column <= row { shifted(factor[(row, column)], scaling.rows[row]) } else { 0.0 }
    })
    .in_range()
}
