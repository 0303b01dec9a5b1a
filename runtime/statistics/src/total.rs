//! Sums and means: exact for integers, and carried in twice a double's precision for floats.

use crate::Number;

/// Fixed, and not the CPU's vector width, so that the order of additions is the same everywhere.
pub(crate) const LANES: usize = 8;

/// No slice is long enough for its values to overflow once they are divided by this.
const HEADROOM: f64 = (1u128 << 64) as f64;

/// The total, or `None` if it does not fit 64 bits. Partial totals may be of any size.
pub fn sum_integers<T: Copy + Into<i64>>(xs: &[T]) -> Option<i64> {
    xs.iter().map(|&x| i128::from(x.into())).sum::<i128>().try_into().ok()
}

/// The total, with an error that does not grow with the length.
pub fn sum<T: Number>(xs: &[T]) -> f64 {
    let (total, factor) = scaled_total(xs);
    total.high * factor
}

/// The arithmetic mean, which is finite whenever the values are.
pub fn mean<T: Number>(xs: &[T]) -> Option<f64> {
    if xs.is_empty() {
        return None;
    }
    let (total, factor) = scaled_total(xs);
    Some(total.divided_by(xs.len() as f64) * factor)
}

pub(crate) fn exact_total<T: Number>(integers: &[T]) -> i128 {
    integers.iter().map(|x| i128::from(x.key())).sum()
}

/// A rounded value, and what the rounding left out.
#[derive(Clone, Copy, Default)]
pub(crate) struct Total {
    pub high: f64,
    low: f64,
}

impl Total {
    #[inline]
    pub fn plus(self, value: f64) -> Self {
        let step = two_sum(self.high, value);
        Self { high: step.high, low: self.low + step.low }
    }

    #[inline]
    pub fn merged(self, other: Self) -> Self {
        Self { high: self.high, low: self.low + other.low }.plus(other.high)
    }

    /// Moves what it can of `low` into `high`. Beside an infinity, `low` means nothing.
    #[inline]
    pub fn settled(self) -> Self {
        if self.high.is_finite() { two_sum(self.high, self.low) } else { self }
    }

    #[inline]
    pub fn divided_by(self, count: f64) -> f64 {
        let quotient = self.high / count;
        if !quotient.is_finite() {
            return quotient;
        }
        // Dividing the remainder too makes the mean of equal values that very value.
        let remainder = (-quotient).mul_add(count, self.high) + self.low;
        quotient + remainder / count
    }
}

/// The total, and the factor that it must be multiplied by.
fn scaled_total<T: Number>(xs: &[T]) -> (Total, f64) {
    if T::IS_INTEGER {
        let exact = exact_total(xs);
        let high = exact as f64;
        return (Total { high, low: (exact - high as i128) as f64 }, 1.0);
    }
    let total = accumulate(xs, xs, |x, _| x.to_double());
    if total.high.is_finite() {
        return (total, 1.0);
    }
    let unbounded: f64 = xs.iter().map(|x| x.to_double()).filter(|x| !x.is_finite()).sum();
    if unbounded.is_finite() {
        (accumulate(xs, xs, |x, _| x.to_double() / HEADROOM), HEADROOM)
    } else {
        (Total { high: unbounded, low: 0.0 }, 1.0)
    }
}

/// Adds up `term` over the pairs of two slices of one length. Any overflow gives NaN.
#[inline]
pub(crate) fn accumulate<T: Copy>(xs: &[T], ys: &[T], term: impl Fn(T, T) -> f64) -> Total {
    let (x_blocks, x_rest) = xs.as_chunks::<LANES>();
    let (y_blocks, y_rest) = ys.as_chunks::<LANES>();
    let (highs, lows) = accumulate_lanes(x_blocks, y_blocks, &term);
    let mut high = 0.0;
    let mut low: f64 = lows.iter().sum();
    for value in highs.into_iter().chain(x_rest.iter().zip(y_rest).map(|(&x, &y)| term(x, y))) {
        let step = two_sum(high, value);
        high = step.high;
        low += step.low;
    }
    two_sum(high, low)
}

// Kept apart from the scalar work on its result, which would stop it from being vectorised.
#[inline(never)]
fn accumulate_lanes<T: Copy>(
    xs: &[[T; LANES]],
    ys: &[[T; LANES]],
    term: &impl Fn(T, T) -> f64,
) -> ([f64; LANES], [f64; LANES]) {
    let mut highs = [0.0; LANES];
    let mut lows = [0.0; LANES];
    for (x, y) in xs.iter().zip(ys) {
        for lane in 0..LANES {
            let step = two_sum(highs[lane], term(x[lane], y[lane]));
            highs[lane] = step.high;
            lows[lane] += step.low;
        }
    }
    (highs, lows)
}

/// Knuth's error-free addition, which needs no branch.
#[inline]
fn two_sum(left: f64, right: f64) -> Total {
    let high = left + right;
    let right_part = high - left;
    Total { high, low: (left - (high - right_part)) + (right - right_part) }
}
