//! The symmetric eigenproblem, whose values are real and whose vectors are orthogonal.

use faer::{Mat, Side, c64};
use libm::scalbn;

use super::{Spectrum, Wanted, real_column};
use crate::scaling::largest_exponent;
use crate::{Precision, View, threads};

/// Each pair is judged at its own scale, so a large element elsewhere cannot hide a difference.
pub(super) fn is_symmetric(a: View<f64>, precision: Precision) -> bool {
    let tolerance = 4.0 * precision.tolerance(a.rows);
    let roots: Vec<_> = (0..a.rows).map(|index| a.at(index, index).abs().sqrt()).collect();
    (0..a.rows).all(|row| {
        (0..row).all(|column| {
            let (lower, upper) = (a.at(row, column), a.at(column, row));
            (lower - upper).abs() <= tolerance * lower.abs().max(roots[row] * roots[column])
        })
    })
}

pub(super) fn spectrum(a: View<f64>, wanted: Wanted) -> Option<Spectrum> {
    threads::for_factorisation(a.rows, a.columns);
    let shift = largest_exponent(a.data);
    let scaled = Mat::from_fn(a.rows, a.rows, |row, column| {
        scalbn(a.at(row, column), -shift).midpoint(scalbn(a.at(column, row), -shift))
    });
    let restore = |&value: &f64| c64::from(scalbn(value, shift));
    if wanted == Wanted::Values {
        let values = scaled.self_adjoint_eigenvalues(Side::Lower).ok()?;
        return Some(Spectrum {
            values: values.iter().map(restore).collect(),
            vectors: Vec::new(),
        });
    }
    let factors = scaled.self_adjoint_eigen(Side::Lower).ok()?;
    let vectors = factors.U().to_owned();
    vectors.is_all_finite().then(|| Spectrum {
        values: factors.S().column_vector().iter().map(restore).collect(),
        vectors: (0..a.rows).map(|column| real_column(&vectors, column)).collect(),
    })
}
