//! The thin QR factorisation.

use crate::scaling::{Scaling, shifted};
use crate::{Error, Matrix, View, threads};

/// `orthogonal * triangle` is the matrix, and the diagonal of `triangle` is never negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Qr {
    pub orthogonal: Matrix,
    pub triangle: Matrix,
}

/// Factorises a matrix of any shape and rank.
#[inline(never)]
pub fn qr(a: View<f64>) -> Result<Qr, Error> {
    a.require_finite()?;
    if a.data.is_empty() {
        let (orthogonal, triangle) = (Matrix::empty(a.rows, 0), Matrix::empty(0, a.columns));
        return Ok(Qr { orthogonal, triangle });
    }
    threads::for_factorisation(a.rows, a.columns);
    let scaling = Scaling::of_columns(a);
    let factors = scaling.apply(a).qr();
    let (q, r) = (factors.compute_thin_Q(), factors.thin_R());
    let inner = a.rows.min(a.columns);
    let signs: Vec<_> =
        (0..inner).map(|index| if r[(index, index)] < 0.0 { -1.0 } else { 1.0 }).collect();
    let orthogonal = Matrix::from_fn(a.rows, inner, |row, column| q[(row, column)] * signs[column]);
    let triangle = Matrix::from_fn(inner, a.columns, |row, column| {
        shifted(r[(row, column)] * signs[row], scaling.columns[column])
    });
    Ok(Qr { orthogonal: orthogonal.in_range()?, triangle: triangle.in_range()? })
}
