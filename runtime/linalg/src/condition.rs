//! A cheap estimate of the condition number in the 2-norm, from a factorisation.

use faer::{Mat, MatRef};

/// Multiplies a column, in place, by some matrix.
pub(crate) type Step<'a> = &'a dyn Fn(&mut Mat<f64>);

/// `solve` and `solve_transposed` apply the inverse of the square matrix `a` and of its transpose.
/// The estimate is infinite for an exactly singular matrix, and never NaN.
pub(crate) fn estimate(a: MatRef<f64>, solve: Step, solve_transposed: Step) -> f64 {
    let size = a.nrows();
    norm(size, &[&|x| *x = a * &*x, &|x| *x = a.transpose() * &*x], 4)
        * norm(size, &[solve, solve_transposed], 4)
}

/// Whether the condition number is far below `limit`, for a matrix whose elements are below 2.
/// This takes a quarter of the work of an estimate, and settles most cases.
pub(crate) fn is_far_below(limit: f64, size: usize, solvers: &[Step; 2]) -> bool {
    const MARGIN: f64 = 1e4;
    2.0 * size as f64 * norm(size, solvers, 2) * MARGIN < limit
}

/// An irregular sequence, to which no structured matrix's singular vectors are orthogonal.
pub(crate) fn irregular(index: usize) -> f64 {
    ((index + 1) as f64 * 0.618_033_988_749_895).fract() + 0.25
}

/// Power iteration. It converges at once where it matters, when one singular value stands apart.
fn norm(size: usize, steps: &[Step; 2], count: usize) -> f64 {
    let mut vector = Mat::from_fn(size, 1, |row, _| irregular(row));
    let mut length = vector.norm_l2();
    for step in steps.iter().cycle().take(count) {
        vector /= length;
        step(&mut vector);
        length = vector.norm_l2();
        if !length.is_normal() || !vector.is_all_finite() {
            return f64::INFINITY;
        }
    }
    length
}
