//! A cheap estimate of the condition number in the 2-norm, from a factorisation.

use faer::{Mat, MatRef};

/// `solve` and `solve_transposed` apply the inverse of the square matrix `a` and of its transpose.
/// The estimate is infinite for an exactly singular matrix, and never NaN.
pub(crate) fn estimate(
    a: MatRef<f64>,
    solve: &dyn Fn(&mut Mat<f64>),
    solve_transposed: &dyn Fn(&mut Mat<f64>),
) -> f64 {
    let size = a.nrows();
    norm(size, &|x| *x = a * &*x, &|x| *x = a.transpose() * &*x)
        * norm(size, solve, solve_transposed)
}

/// An irregular sequence, to which no structured matrix's singular vectors are orthogonal.
pub(crate) fn irregular(index: usize) -> f64 {
    ((index + 1) as f64 * 0.618_033_988_749_895).fract() + 0.25
}

/// Power iteration. It converges at once where it matters, when one singular value stands apart.
fn norm(size: usize, apply: &dyn Fn(&mut Mat<f64>), transposed: &dyn Fn(&mut Mat<f64>)) -> f64 {
    let mut vector = Mat::from_fn(size, 1, |row, _| irregular(row));
    let mut length = vector.norm_l2();
    for step in [apply, transposed, apply, transposed] {
        vector /= length;
        step(&mut vector);
        length = vector.norm_l2();
        if !length.is_normal() || !vector.is_all_finite() {
            return f64::INFINITY;
        }
    }
    length
}
