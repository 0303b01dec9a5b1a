//! The eigenproblem of a matrix that is not symmetric.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, evd_real, evd_scratch};
use faer::{Mat, Par, c64};

use super::balance::Balanced;
use super::{Spectrum, Wanted, repeated, vectors};
use crate::{Precision, View, threads};

pub(super) fn spectrum(a: View<f64>, precision: Precision, wanted: Wanted) -> Option<Spectrum> {
    let threads = threads::for_factorisation(a.rows, a.columns);
    let balanced = Balanced::new(a);
    let matrix = &balanced.matrix;
    let (computed, packed) = factorise(matrix, wanted, threads)?;
    let mut values = computed.clone();
    for block in &balanced.blocks {
        let part = matrix.get(block.clone(), block.clone());
        repeated::merge_split_values(part, &mut values[block.clone()], precision);
    }
    let vectors = match packed {
        Some(packed) => vectors::checked(&balanced, &computed, &values, &packed, precision)?,
        None => Vec::new(),
    };
    Some(Spectrum {
        values: values.iter().map(|&value| balanced.original_value(value)).collect(),
        vectors: vectors.iter().map(|vector| balanced.original_vector(vector)).collect(),
    })
}

/// A conjugate pair of vectors is packed as two columns: the first one's real and imaginary parts.
fn factorise(a: &Mat<f64>, wanted: Wanted, threads: Par) -> Option<(Vec<c64>, Option<Mat<f64>>)> {
    let size = a.nrows();
    // faer does not report a failure to converge, but leaves those values unwritten.
    let (mut real, mut imaginary) = (Diag::full(size, f64::NAN), Diag::zeros(size));
    let mut packed = (wanted == Wanted::ValuesAndVectors).then(|| Mat::zeros(size, size));
    let (left, right) = (ComputeEigenvectors::No, ComputeEigenvectors::Yes);
    let scratch = evd_scratch::<f64>(size, left, right, threads, Default::default());
    evd_real(
        a.as_ref(),
        real.as_mut(),
        imaginary.as_mut(),
        None,
        packed.as_mut().map(Mat::as_mut),
        threads,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .ok()?;
    let values: Vec<_> = (0..size).map(|index| c64::new(real[index], imaginary[index])).collect();
    values.iter().all(|value| value.is_finite()).then_some((values, packed))
}
