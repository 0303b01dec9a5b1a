//! The eigenproblem of a matrix that is not symmetric.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, evd_real, evd_scratch};
use faer::{Mat, Par, c64};

use super::balance::Balanced;
use super::{Spectrum, Wanted, length, real_column, repeated};
use crate::{Precision, View, threads};

/// How many multiplications may go into null spaces that are not strictly needed.
const NULL_SPACE_BUDGET: usize = 1 << 28;

pub(super) fn spectrum(a: View<f64>, precision: Precision, wanted: Wanted) -> Option<Spectrum> {
    let threads = threads::for_factorisation(a.rows, a.columns);
    let balanced = Balanced::new(a);
    let matrix = &balanced.matrix;
    let (computed, packed) = factorise(matrix, wanted, threads)?;
    let mut values = computed.clone();
    for block in &balanced.blocks {
        let part = matrix.get(block.clone(), block.clone());
        repeated::reunite(part, &mut values[block.clone()], precision);
    }
    let vectors = match packed {
        Some(packed) => vectors(matrix, &computed, &values, &packed, precision)?,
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

fn unpack(values: &[c64], packed: &Mat<f64>) -> Vec<Vec<c64>> {
    let mut vectors: Vec<Vec<c64>> = Vec::new();
    while let Some(value) = values.get(vectors.len()) {
        let column = vectors.len();
        if value.im == 0.0 {
            vectors.push(real_column(packed, column));
        } else {
            let parts = packed.col_as_slice(column).iter().zip(packed.col_as_slice(column + 1));
            vectors.push(parts.map(|(&real, &imaginary)| c64::new(real, imaginary)).collect());
            vectors.push(vectors[column].iter().map(c64::conj).collect());
        }
    }
    vectors
}

/// Back-substitution is unreliable for a repeated eigenvalue, so every vector is checked, and those
/// of a real repeated value come from a null space instead.
fn vectors(
    a: &Mat<f64>,
    computed: &[c64],
    values: &[c64],
    packed: &Mat<f64>,
    precision: Precision,
) -> Option<Vec<Vec<c64>>> {
    let size = a.nrows();
    let mut vectors = unpack(computed, packed);
    let images = unpack(computed, &(a * packed));
    let noise = 16.0 * precision.tolerance(size) * a.norm_l2();
    let is_sound = |index: usize| {
        let (vector, value) = (&vectors[index], values[index]);
        let residual: Vec<_> =
            images[index].iter().zip(vector).map(|(image, entry)| image - value * entry).collect();
        length(vector).is_normal()
            && length(&residual) <= noise * length(vector)
            && (value.im != 0.0 || computed[index].im == 0.0)
    };
    let sound: Vec<_> = (0..size).map(is_sound).collect();
    if (0..size).any(|index| values[index].im != 0.0 && !sound[index]) {
        return None;
    }
    let mut real: Vec<_> = (0..size).filter(|&index| values[index].im == 0.0).collect();
    real.sort_by(|&first, &second| values[first].re.total_cmp(&values[second].re));
    let mut spare = NULL_SPACE_BUDGET / size.pow(3);
    let same = |&first: &usize, &second: &usize| {
        let (first, second) = (values[first].re, values[second].re);
        second - first <= Precision::Double.tolerance(size) * first.abs()
    };
    for group in real.chunk_by(same) {
        if group.iter().all(|&index| sound[index]) && (group.len() == 1 || spare == 0) {
            continue;
        }
        spare = spare.saturating_sub(1);
        let space = null_space(a, values[group[0]].re, precision)?;
        for (position, &index) in group.iter().enumerate() {
            vectors[index].clone_from(&space[position.min(space.len() - 1)]);
        }
    }
    Some(vectors)
}

/// Orthogonal vectors that `a` multiplies by `value`: at least one, and the best first.
fn null_space(a: &Mat<f64>, value: f64, precision: Precision) -> Option<Vec<Vec<c64>>> {
    let size = a.nrows();
    let factors = (a - Mat::<f64>::identity(size, size) * value).svd().ok()?;
    let noise = 4.0 * precision.tolerance(size) * a.norm_l2();
    let count = factors.S().column_vector().iter().filter(|&&value| value <= noise).count();
    let right = factors.V().to_owned();
    let columns = (0..size).rev().take(count.max(1));
    right.is_all_finite().then(|| columns.map(|column| real_column(&right, column)).collect())
}
