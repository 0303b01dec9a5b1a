//! The determinant.

use crate::scaling::Scaling;
use crate::{Error, View, exact, threads};

/// The determinant of `a`: exact for a small matrix of whole numbers, and never `-0.0`.
#[inline(never)]
pub fn determinant(a: View<f64>) -> Result<f64, Error> {
    a.require_square()?;
    a.require_finite()?;
    let value = exact::determinant(a).unwrap_or_else(|| from_pivots(a));
    if value.is_finite() { Ok(value + 0.0) } else { Err(Error::OutOfRange) }
}

fn from_pivots(a: View<f64>) -> f64 {
    threads::for_factorisation(a.rows, a.columns);
    let scaling = Scaling::rows_first(a);
    let factors = scaling.apply(a).partial_piv_lu();
    // The exponent is kept apart, so that only the result can overflow or underflow.
    let mut exponent: i32 = scaling.rows.iter().chain(&scaling.columns).sum();
    let mut fraction = sign(factors.P().arrays().0.to_vec());
    for &pivot in factors.U().diagonal().column_vector().iter() {
        // The factors hold NaN beyond such a pivot.
        if pivot.abs() < f64::MIN_POSITIVE {
            return 0.0;
        }
        let shift;
        (fraction, shift) = libm::frexp(fraction * pivot);
        exponent += shift;
    }
    libm::scalbn(fraction, exponent)
}

fn sign(mut permutation: Vec<usize>) -> f64 {
    let mut sign = 1.0;
    for index in 0..permutation.len() {
        while permutation[index] != index {
            let target = permutation[index];
            permutation.swap(index, target);
            sign = -sign;
        }
    }
    sign
}
