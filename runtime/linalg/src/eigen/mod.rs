//! Eigenvalues and eigenvectors: the choice of method, their order, and the vectors' form.

mod balance;
mod general;
mod repeated;
mod symmetric;
mod vectors;

use faer::{Mat, c64};

use crate::{Error, Matrix, Precision, View};

/// Eigenvalues in ascending order of real and then imaginary part, and a unit column for each,
/// whose first non-zero entry is real and positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Eigen {
    pub real: Vec<f64>,
    pub imaginary: Vec<f64>,
    pub vectors_real: Matrix,
    pub vectors_imaginary: Matrix,
}

/// The eigenvalues of `a` in ascending order. Fails if any is complex.
#[inline(never)]
pub fn eigenvalues(a: View<f64>, precision: Precision) -> Result<Vec<f64>, Error> {
    let eigen = decompose(a, precision, Wanted::Values)?;
    require_real(&eigen)?;
    Ok(eigen.real)
}

/// Unit columns in the order of [`eigenvalues`], each with its first non-zero entry positive. A
/// repeated eigenvalue that is short of independent vectors repeats one.
#[inline(never)]
pub fn eigenvectors(a: View<f64>, precision: Precision) -> Result<Matrix, Error> {
    let eigen = eigen(a, precision)?;
    require_real(&eigen)?;
    Ok(eigen.vectors_real)
}

/// The eigenvalues and eigenvectors of `a`, real or complex.
#[inline(never)]
pub fn eigen(a: View<f64>, precision: Precision) -> Result<Eigen, Error> {
    decompose(a, precision, Wanted::ValuesAndVectors)
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Values,
    ValuesAndVectors,
}

/// In no order and at no particular length. `vectors` is empty unless they were wanted.
#[derive(Default)]
struct Spectrum {
    values: Vec<c64>,
    vectors: Vec<Vec<c64>>,
}

fn decompose(a: View<f64>, precision: Precision, wanted: Wanted) -> Result<Eigen, Error> {
    a.require_square()?;
    a.require_finite()?;
    let spectrum = if a.rows == 0 {
        Some(Spectrum::default())
    } else if a.asymmetry(precision).is_none() {
        return symmetric::decompose(a, precision, wanted);
    } else {
        general::spectrum(a, precision, wanted)
    };
    let Spectrum { values, mut vectors } =
        spectrum.ok_or(Error::NoConvergence { shape: a.shape() })?;
    if !values.iter().all(|value| value.is_finite()) {
        return Err(Error::OutOfRange);
    }
    let mut order: Vec<_> = (0..a.rows).collect();
    order.sort_by(|&first, &second| {
        let (first, second) = (values[first], values[second]);
        (first.re + 0.0).total_cmp(&(second.re + 0.0)).then(first.im.total_cmp(&second.im))
    });
    for vector in &mut vectors {
        normalise(vector, precision);
    }
    let part = |part: fn(c64) -> f64| {
        Matrix::from_fn(a.rows, vectors.len(), |row, column| part(vectors[order[column]][row]))
    };
    Ok(Eigen {
        real: order.iter().map(|&index| values[index].re + 0.0).collect(),
        imaginary: order.iter().map(|&index| values[index].im + 0.0).collect(),
        vectors_real: part(|value| value.re),
        vectors_imaginary: part(|value| value.im),
    })
}

fn require_real(eigen: &Eigen) -> Result<(), Error> {
    match eigen.real.iter().zip(&eigen.imaginary).find(|&(_, &imaginary)| imaginary > 0.0) {
        Some((&real, &imaginary)) => Err(Error::ComplexEigenvalues { real, imaginary }),
        None => Ok(()),
    }
}

fn normalise(vector: &mut [c64], precision: Precision) {
    let length = length(vector);
    let noise = 16.0 * precision.tolerance(vector.len()) * length;
    let first = vector.iter().position(|value| value.norm() > noise).unwrap_or(0);
    let size = vector[first].norm();
    let imaginary = vector[first].conj() / size;
    for value in vector.iter_mut() {
        *value = *value * imaginary / length;
    }
    vector[first] = c64::from(size / length);
    // Noise before the first significant entry is zeroed unless it is real and positive, since the
    // first non-zero entry must be.
    for value in &mut vector[..first] {
        if value.re < 0.0 || value.im != 0.0 || value.re <= 16.0 * f64::EPSILON {
            *value = c64::ZERO;
        }
    }
}

fn length(vector: &[c64]) -> f64 {
    vector.iter().map(c64::norm_sqr).sum::<f64>().sqrt()
}

fn real_column(vectors: &Mat<f64>, column: usize) -> Vec<c64> {
    vectors.col_as_slice(column).iter().map(c64::from).collect()
}
