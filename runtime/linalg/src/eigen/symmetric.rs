//! The symmetric eigenproblem, whose values are real and whose vectors are orthogonal.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{
    ComputeEigenvectors, SelfAdjointEvdParams, self_adjoint_evd, self_adjoint_evd_scratch,
};
use faer::{Auto, Mat};

use super::{Eigen, Wanted};
use crate::scaling::{largest_exponent, shifted};
use crate::{Error, Matrix, Precision, View, threads};

/// Blocks smaller than this use QR iteration rather than divide and conquer.
const SMALLEST_DIVIDED: usize = 32;

pub(super) fn decompose(
    a: View<f64>,
    precision: Precision,
    wanted: Wanted,
) -> Result<Eigen, Error> {
    let size = a.rows;
    let shift = largest_exponent(a.data);
    // Only the lower triangle is read.
    let scaled = Mat::from_fn(size, size, |row, column| {
        let cell = |row, column| shifted(a.at(row, column), -shift);
        if row < column { 0.0 } else { 0.5 * (cell(row, column) + cell(column, row)) }
    });
    let (values, mut vectors) =
        factorise(&scaled, wanted).ok_or(Error::NoConvergence { shape: a.shape() })?;
    let count = vectors.ncols();
    for column in 0..count {
        normalise(vectors.col_as_slice_mut(column), precision);
    }
    let mut order: Vec<_> = (0..size).collect();
    order.sort_by(|&first, &second| (values[first] + 0.0).total_cmp(&(values[second] + 0.0)));
    let real = Matrix::from_fn(1, size, |_, index| shifted(values[order[index]], shift));
    Ok(Eigen {
        real: real.in_range()?.data,
        imaginary: vec![0.0; size],
        vectors_real: Matrix::from_fn(size, count, |row, column| vectors[(row, order[column])]),
        vectors_imaginary: Matrix { data: vec![0.0; size * count], rows: size, columns: count },
    })
}

/// There are no columns unless vectors are wanted.
fn factorise(a: &Mat<f64>, wanted: Wanted) -> Option<(Diag<f64>, Mat<f64>)> {
    let size = a.nrows();
    let threads = threads::for_spectrum(size, size);
    let (compute, count) = match wanted {
        Wanted::Values => (ComputeEigenvectors::No, 0),
        Wanted::ValuesAndVectors => (ComputeEigenvectors::Yes, size),
    };
    let parameters =
        SelfAdjointEvdParams { recursion_threshold: SMALLEST_DIVIDED, ..Auto::<f64>::auto() };
    let (mut values, mut vectors) = (Diag::zeros(size), Mat::zeros(size, count));
    let scratch = self_adjoint_evd_scratch::<f64>(size, compute, threads, parameters.into());
    self_adjoint_evd(
        a.as_ref(),
        values.as_mut(),
        (count > 0).then_some(vectors.as_mut()),
        threads,
        MemStack::new(&mut MemBuffer::new(scratch)),
        parameters.into(),
    )
    .ok()?;
    vectors.is_all_finite().then_some((values, vectors))
}

fn normalise(vector: &mut [f64], precision: Precision) {
    let length = vector.iter().map(|value| value * value).sum::<f64>().sqrt();
    let noise = 16.0 * precision.tolerance(vector.len()) * length;
    let first = vector.iter().position(|value| value.abs() > noise).unwrap_or(0);
    let divisor = length.copysign(vector[first]);
    vector.iter_mut().for_each(|value| *value /= divisor);
    // Noise before the first significant entry is zeroed unless it is real and positive, since the
    // first non-zero entry must be.
    for value in vector[..first].iter_mut().filter(|value| **value <= 16.0 * f64::EPSILON) {
        *value = 0.0;
    }
}
