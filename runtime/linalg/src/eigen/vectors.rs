//! Eigenvectors of a general matrix. Back-substitution is unreliable for a repeated eigenvalue, so
//! every vector is checked, and those of a repeated value come from a null space instead.

use faer::{Mat, c64};

use super::balance::Balanced;
use super::{length, real_column};
use crate::Precision;

/// How many multiplications may go into null spaces that are not strictly needed.
const NULL_SPACE_BUDGET: usize = 1 << 28;

/// A vector for each of `values`, given the `packed` ones that came with the `computed` values.
pub(super) fn checked(
    balanced: &Balanced,
    computed: &[c64],
    values: &[c64],
    packed: &Mat<f64>,
    precision: Precision,
) -> Option<Vec<Vec<c64>>> {
    let a = &balanced.matrix;
    let size = a.nrows();
    let mut vectors = unpack(computed, packed);
    let images = unpack(computed, &(a * packed));
    let noise = a.norm_l2() * rounding(size).max(4.0 * precision.epsilon());
    let is_sound = |index: usize| {
        let (vector, value) = (&vectors[index], values[index]);
        let residual: Vec<_> =
            images[index].iter().zip(vector).map(|(image, entry)| image - value * entry).collect();
        length(vector).is_normal()
            && length(&residual) <= noise * length(vector)
            && (value.im != 0.0 || computed[index].im == 0.0)
    };
    let sound: Vec<_> = (0..size).map(is_sound).collect();
    let mut spare = NULL_SPACE_BUDGET / size.pow(3);
    for group in equal_values(balanced, values) {
        if group.iter().all(|&index| sound[index]) && (group.len() == 1 || spare == 0) {
            continue;
        }
        spare = spare.saturating_sub(1);
        let space = null_space(a, values[group[0]], noise)?;
        for (position, &index) in group.iter().enumerate() {
            vectors[index].clone_from(&space[position.min(space.len() - 1)]);
        }
    }
    Some(vectors)
}

fn rounding(size: usize) -> f64 {
    16.0 * Precision::Double.tolerance(size)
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

/// Groups the indices of values that differ by no more than the rounding in their own blocks.
fn equal_values(balanced: &Balanced, values: &[c64]) -> Vec<Vec<usize>> {
    let mut noise = vec![0.0; values.len()];
    for block in &balanced.blocks {
        let norm = balanced.matrix.get(block.clone(), block.clone()).norm_l2();
        noise[block.clone()].fill(rounding(block.len()) * norm / 2.0);
    }
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, value) in values.iter().enumerate() {
        let is_equal = |other: usize| {
            (value - values[other]).l1_norm() <= noise[index].max(noise[other])
                && value.im.partial_cmp(&0.0) == values[other].im.partial_cmp(&0.0)
        };
        match groups.iter_mut().find(|group| is_equal(group[0])) {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    groups
}

/// Independent vectors that `a` multiplies by `value`: at least one, and the best first.
fn null_space(a: &Mat<f64>, value: c64, noise: f64) -> Option<Vec<Vec<c64>>> {
    let size = a.nrows();
    let identity = Mat::<f64>::identity(size, size);
    let shifted = a - &identity * value.re;
    if value.im == 0.0 {
        return real_null_space(&shifted, noise);
    }
    // The real form of a complex matrix acts on the real parts stacked on the imaginary parts.
    let imaginary = identity * value.im;
    let stacked =
        real_null_space(&faer::concat![[shifted, imaginary], [-&imaginary, shifted]], noise)?;
    let join = |parts: &Vec<c64>| {
        (0..size).map(|row| c64::new(parts[row].re, parts[size + row].re)).collect()
    };
    // That null space holds each complex vector twice: as itself, and times i.
    Some(orthogonal(stacked.iter().map(join).collect(), stacked.len().div_ceil(2)))
}

fn real_null_space(a: &Mat<f64>, noise: f64) -> Option<Vec<Vec<c64>>> {
    let factors = a.svd().ok()?;
    let count = factors.S().column_vector().iter().filter(|&&value| value <= noise).count();
    let right = factors.V().to_owned();
    let columns = (0..a.ncols()).rev().take(count.max(1));
    right.is_all_finite().then(|| columns.map(|column| real_column(&right, column)).collect())
}

/// Gram-Schmidt, taking the longest remainder each time.
fn orthogonal(mut vectors: Vec<Vec<c64>>, count: usize) -> Vec<Vec<c64>> {
    for done in 0..count {
        vectors[done..].sort_by(|first, second| length(second).total_cmp(&length(first)));
        let (basis, rest) = vectors.split_at_mut(done + 1);
        let (basis, square) = (&basis[done], length(&basis[done]).powi(2));
        for vector in rest {
            let overlap: c64 = basis.iter().zip(&*vector).map(|(x, y)| x.conj() * y).sum();
            for (entry, along) in vector.iter_mut().zip(basis) {
                *entry -= overlap / square * along;
            }
        }
    }
    vectors.truncate(count);
    vectors
}
