//! The tails of the t and chi-square distributions, which keep their digits however small they are.
//!
//! They are written on `libm`, and not taken from `statrs`, because that crate calls the host's `exp`
//! and `ln`, whose last bits differ between machines.

use std::f64::consts::PI;

use libm::{exp, lgamma, log, log1p};
use quintet_numerics::DoubleDouble;

/// The sums below need about the square root of the degrees of freedom in terms.
const MOST_TERMS: u32 = 1_000_000;

/// The chance that Student's t is further from zero than `t`.
pub(crate) fn student(t: f64, freedom: f64) -> f64 {
    if t.is_nan() || freedom.is_nan() {
        return f64::NAN;
    }
    if t.abs() > 1e150 {
        return 0.0;
    }
    // The answer is the incomplete beta function of `x`, with parameters `half` and 1/2.
    let (half, ratio) = (freedom / 2.0, t * t / freedom);
    let x = DoubleDouble::ONE / (DoubleDouble::ONE + ratio.into());
    let front =
        exp(log_gamma_step(half) - half * log1p(ratio)) * (ratio / (1.0 + ratio) / PI).sqrt();
    if x.high < (half + 1.0) / (half + 2.5) {
        front * beta_fraction(half, 0.5, x) / half
    } else {
        1.0 - 2.0 * front * beta_fraction(0.5, half, DoubleDouble::ONE - x)
    }
}

/// The chance that chi-square is above `statistic`.
pub(crate) fn chi_square(statistic: f64, freedom: f64) -> f64 {
    let (shape, x) = (freedom / 2.0, statistic / 2.0);
    if x > 1e150 {
        return 0.0;
    }
    let front = exp(shape * log(x) - x - lgamma(shape));
    if x >= shape + 1.0 {
        let first = x + 1.0 - shape;
        return front
            / continued_fraction(first.into(), |n| {
                ((n * (shape - n)).into(), (first + 2.0 * n).into())
            });
    }
    let (mut term, mut sum) = (1.0 / shape, 0.0);
    for n in 1..MOST_TERMS {
        sum += term;
        term *= x / (shape + f64::from(n));
        if sum + term == sum {
            break;
        }
    }
    1.0 - front * sum
}

/// The logarithm of Γ(a + 1/2) / Γ(a). For a large `a`, subtracting would cancel its digits.
fn log_gamma_step(a: f64) -> f64 {
    if a < 100.0 {
        return lgamma(a + 0.5) - lgamma(a);
    }
    let square = a * a;
    log(a) / 2.0 - (1.0 / 8.0 - (1.0 / 192.0 - 1.0 / 640.0 / square) / square) / a
}

fn beta_fraction(a: f64, b: f64, x: DoubleDouble) -> f64 {
    let term = |n: f64| {
        let m = (n / 2.0).floor();
        let plus = |left: f64, right: f64| DoubleDouble::from(left) + right.into();
        let top = if n == 2.0 * m {
            plus(b, -m) * m.into()
        } else {
            -plus(a, m) * (plus(a, b) + m.into())
        };
        (top * x / (plus(a, n - 1.0) * plus(a, n)), DoubleDouble::ONE)
    };
    1.0 / continued_fraction(DoubleDouble::ONE, term)
}

/// `first + a₁ / (b₁ + a₂ / (b₂ + …))` by Lentz's method, where `term(n)` gives aₙ and bₙ. With
/// many degrees of freedom the terms nearly cancel, hence the extended precision.
fn continued_fraction(
    first: DoubleDouble,
    term: impl Fn(f64) -> (DoubleDouble, DoubleDouble),
) -> f64 {
    let nonzero = |value: DoubleDouble| if value.high == 0.0 { 1e-100.into() } else { value };
    let (mut value, mut numerators, mut denominators) = (first, first, DoubleDouble::ZERO);
    for n in 1..MOST_TERMS {
        let (top, bottom) = term(n.into());
        numerators = nonzero(bottom + top / numerators);
        denominators = DoubleDouble::ONE / nonzero(bottom + top * denominators);
        let change = numerators * denominators;
        value = value * change;
        if (change - DoubleDouble::ONE).high.abs() < 1e-26 {
            break;
        }
    }
    value.high
}
