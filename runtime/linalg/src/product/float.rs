//! The floating-point matrix product.

use std::mem::MaybeUninit;

use faer::linalg::matmul::matmul;
use faer::traits::ComplexField;
use faer::{Accum, MatMut, MatRef, Par};
use num_traits::Float;

use super::{narrow, zeroed};
use crate::{View, threads};

const SHORTEST_SIDE_TO_HALVE: usize = 128;

/// Writes `a * b` to every element of `out`. The caller has checked the shapes.
#[inline(never)]
pub fn multiply_f32(out: &mut [MaybeUninit<f32>], a: View<f32>, b: View<f32>) {
    multiply(out, a, b);
}

/// Writes `a * b` to every element of `out`. The caller has checked the shapes.
#[inline(never)]
pub fn multiply_f64(out: &mut [MaybeUninit<f64>], a: View<f64>, b: View<f64>) {
    multiply(out, a, b);
}

fn multiply<T: ComplexField + Float>(out: &mut [MaybeUninit<T>], a: View<T>, b: View<T>) {
    assert!(a.columns == b.rows && out.len() == a.rows * b.columns);
    if narrow::applies(a, b) {
        return narrow::accumulate(zeroed(out), a, b);
    }
    through_faer(out, a.as_faer(), b.as_faer());
}

/// As [`multiply_f32`], where each operand that is flagged stands for its transpose.
#[inline(never)]
pub fn multiply_transposed_f32(out: &mut [MaybeUninit<f32>], sides: [(View<f32>, bool); 2]) {
    multiply_transposed(out, sides);
}

/// As [`multiply_f64`], where each operand that is flagged stands for its transpose.
#[inline(never)]
pub fn multiply_transposed_f64(out: &mut [MaybeUninit<f64>], sides: [(View<f64>, bool); 2]) {
    multiply_transposed(out, sides);
}

fn multiply_transposed<T: ComplexField + Float>(
    out: &mut [MaybeUninit<T>],
    sides: [(View<T>, bool); 2],
) {
    let [a, b] = sides.map(
        |(view, is_transposed)| {
            if is_transposed { view.as_faer().transpose() } else { view.as_faer() }
        },
    );
    assert!(a.ncols() == b.nrows() && out.len() == a.nrows() * b.ncols());
    if out.len().saturating_mul(a.ncols()) > narrow::MOST_TINY_MULTIPLICATIONS {
        return through_faer(out, a, b);
    }
    for (position, cell) in out.iter_mut().enumerate() {
        let (row, column) = (position / b.ncols(), position % b.ncols());
        let add = |sum, inner| sum + a[(row, inner)] * b[(inner, column)];
        cell.write((0..a.ncols()).fold(T::zero(), add));
    }
}

fn through_faer<T: ComplexField + Float>(out: &mut [MaybeUninit<T>], a: MatRef<T>, b: MatRef<T>) {
    let (rows, columns) = (a.nrows(), b.ncols());
    assert!(out.len() == rows * columns);
    let threads = threads::for_product(out.len().saturating_mul(a.ncols()));
    // faer's kernels are column-major, so compute the transpose, whose columns are our rows.
    let start = out.as_mut_ptr().cast::<T>();
    // SAFETY: the shape and strides cover exactly `out`, which `Accum::Replace` never reads.
    let transposed =
        unsafe { MatMut::from_raw_parts_mut(start, columns, rows, 1, columns as isize) };
    let (left, right) = (b.transpose(), a.transpose());
    if threads.degree() == 2 && rows.max(columns) >= SHORTEST_SIDE_TO_HALVE {
        in_halves(transposed, left, right);
    } else {
        matmul(transposed, Accum::Replace, left, right, T::one(), threads);
    }
}

/// Two threads do better on a half each than on faer's shared packing, where they wait for each
/// other. Halving the longer side leaves the smaller operand to be packed twice.
fn in_halves<T: ComplexField + Float>(out: MatMut<T>, left: MatRef<T>, right: MatRef<T>) {
    let alone = |out: MatMut<T>, left: MatRef<T>, right: MatRef<T>| {
        matmul(out, Accum::Replace, left, right, T::one(), Par::Seq);
    };
    if out.nrows() >= out.ncols() {
        // Whole vectors and cache lines stay on one side.
        let middle = (out.nrows() / 2).next_multiple_of(16);
        let (out, left) = (out.split_at_row_mut(middle), left.split_at_row(middle));
        rayon::join(|| alone(out.0, left.0, right), || alone(out.1, left.1, right));
    } else {
        let middle = out.ncols() / 2;
        let (out, right) = (out.split_at_col_mut(middle), right.split_at_col(middle));
        rayon::join(|| alone(out.0, left, right.0), || alone(out.1, left, right.1));
    }
}
