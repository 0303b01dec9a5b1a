//! Iterative refinement, with residuals in twice the precision of a double.

use faer::{Mat, MatRef};
use quintet_numerics::DoubleDouble;
use quintet_threads::with_avx2;

const MOST_STEPS: usize = 12;

/// Subtracts `a` times one column of `x` from `sums`.
pub(crate) fn subtract_image(sums: &mut [DoubleDouble], a: &Mat<f64>, x: &[f64]) {
    // Several columns in each pass keep the sums in registers.
    let (groups, rest) = x.as_chunks::<4>();
    for (index, factors) in groups.iter().enumerate() {
        subtract_columns(sums, a, 4 * index, factors);
    }
    for (&factor, column) in rest.iter().zip(4 * groups.len()..) {
        subtract_columns(sums, a, column, &[factor]);
    }
}

fn subtract_columns<const COUNT: usize>(
    sums: &mut [DoubleDouble],
    a: &Mat<f64>,
    first: usize,
    factors: &[f64; COUNT],
) {
    with_avx2(
        #[inline(always)]
        || {
            let factors = *factors;
            let columns: [_; COUNT] =
                std::array::from_fn(|offset| &a.col_as_slice(first + offset)[..sums.len()]);
            for (row, stored) in sums.iter_mut().enumerate() {
                let mut sum = *stored;
                for (column, factor) in columns.iter().zip(factors) {
                    sum.subtract_product(column[row], factor);
                }
                *stored = sum;
            }
        },
    );
}

/// Residuals take ten operations an element: for many right-hand sides they would dwarf a large factorisation.
pub(crate) fn is_affordable(a: MatRef<f64>, right_sides: usize) -> bool {
    right_sides <= 4 || (a.nrows() * a.ncols()).saturating_mul(right_sides) <= 1 << 20
}

/// Adds `correction(solution)` to `solution` for as long as the corrections shrink.
pub(crate) fn refine(solution: &mut [f64], correction: &mut dyn FnMut(&[f64]) -> Vec<f64>) {
    let first = solution.to_vec();
    let mut previous_size = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let step = correction(solution);
        let size = largest(&step);
        if size >= previous_size || step.iter().any(|change| !change.is_finite()) {
            break;
        }
        for (value, change) in solution.iter_mut().zip(step) {
            *value += change;
        }
        if size <= f64::EPSILON * largest(solution) {
            break;
        }
        previous_size = size;
    }
    // A value that should be zero shrinks with each step but never gets there, so it is cleared.
    // One that really is tiny was about right from the start.
    let noise = 1024.0 * f64::EPSILON * f64::EPSILON * largest(solution);
    for (value, first) in solution.iter_mut().zip(first) {
        if value.abs() <= noise && (*value - first).abs() >= 0.5 * value.abs() {
            *value = 0.0;
        }
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}
