//! Products that plain loops do faster than faer: tiny ones, where its set-up dominates, and a
//! single row times a matrix.

use num_traits::Float;

use crate::View;

/// The compiler writes out products up to this size, with the same order of additions.
pub(super) const MOST_TINY_MULTIPLICATIONS: usize = 64;

/// Independent sums in a dot product: enough to fill several vector registers.
const LANES: usize = 32;

/// Rows added in one pass over the result, so that it is loaded and stored less often.
const ROWS_PER_PASS: usize = 8;

pub(super) fn applies<T: Copy>(a: View<T>, b: View<T>) -> bool {
    is_tiny(a, b) || (a.rows == 1 && (b.columns == 1 || b.columns >= LANES))
}

fn is_tiny<T>(a: View<T>, b: View<T>) -> bool {
    a.data.len().saturating_mul(b.columns) <= MOST_TINY_MULTIPLICATIONS
}

/// Adds `a * b` to `out`, for operands to which this module [`applies`].
pub(super) fn accumulate<T: Float>(out: &mut [T], a: View<T>, b: View<T>) {
    if is_tiny(a, b) {
        return tiny(out, a, b);
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { row_times_avx2(out, a.data, b) };
    }
    row_times(out, a.data, b);
}

fn tiny<T: Float>(out: &mut [T], a: View<T>, b: View<T>) {
    if b.data.is_empty() {
        return;
    }
    for row in 0..a.rows {
        for column in 0..b.columns {
            let cell = &mut out[row * b.columns + column];
            *cell =
                a.row(row).iter().enumerate().fold(*cell, |sum, (inner, &left)| {
                    sum + left * b.data[inner * b.columns + column]
                });
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn row_times_avx2<T: Float>(out: &mut [T], row: &[T], b: View<T>) {
    row_times(out, row, b);
}

// This and its loops are inlined so that they are compiled with each caller's instruction set.
#[inline(always)]
fn row_times<T: Float>(out: &mut [T], row: &[T], b: View<T>) {
    if let [cell] = out {
        *cell = *cell + dot(row, b.data);
        return;
    }
    let (passes, rest) = row.as_chunks::<ROWS_PER_PASS>();
    for (pass, &factors) in passes.iter().enumerate() {
        add_rows(out, factors, &b.data[pass * ROWS_PER_PASS * b.columns..]);
    }
    for (index, &factor) in rest.iter().enumerate() {
        add_rows(out, [factor], b.row(row.len() - rest.len() + index));
    }
}

#[inline(always)]
fn add_rows<T: Float, const COUNT: usize>(out: &mut [T], factors: [T; COUNT], rows: &[T]) {
    let width = out.len();
    let rows: [&[T]; COUNT] = std::array::from_fn(|index| &rows[index * width..][..width]);
    for column in 0..width {
        let mut sum = factors[0] * rows[0][column];
        for index in 1..COUNT {
            sum = sum + factors[index] * rows[index][column];
        }
        out[column] = out[column] + sum;
    }
}

#[inline(always)]
fn dot<T: Float>(left: &[T], right: &[T]) -> T {
    let (left, left_rest) = left.as_chunks::<LANES>();
    let (right, right_rest) = right.as_chunks::<LANES>();
    let mut sums = [T::zero(); LANES];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..LANES {
            sums[lane] = sums[lane] + left[lane] * right[lane];
        }
    }
    let rest = left_rest.iter().zip(right_rest).map(|(&left, &right)| left * right);
    sums.into_iter().chain(rest).fold(T::zero(), |total, term| total + term)
}
