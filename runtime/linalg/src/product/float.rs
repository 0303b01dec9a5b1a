//! The floating-point matrix product.

use std::mem::MaybeUninit;

use faer::linalg::matmul::matmul;
use faer::traits::ComplexField;
use faer::{Accum, MatMut};
use num_traits::Float;

use super::{narrow, zeroed};
use crate::{View, threads};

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
    let threads = threads::for_product(out.len().saturating_mul(a.columns));
    // faer's kernels are column-major, so compute the transpose, whose columns are our rows.
    let (start, stride) = (out.as_mut_ptr().cast::<T>(), b.columns as isize);
    // SAFETY: the shape and strides cover exactly `out`, which `Accum::Replace` never reads.
    let transposed = unsafe { MatMut::from_raw_parts_mut(start, b.columns, a.rows, 1, stride) };
    let (left, right) = (b.as_faer().transpose(), a.as_faer().transpose());
    matmul(transposed, Accum::Replace, left, right, T::one(), threads);
}
