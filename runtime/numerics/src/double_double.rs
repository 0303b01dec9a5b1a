//! Double-double arithmetic: numbers of about 32 digits, each the sum of two doubles.
//!
//! The operators normalise their result, so that `high` is the nearest double, and need magnitudes
//! below 1e300. The methods for compensated sums are cheaper: they only collect rounding errors in
//! `low`, and leave normalising to the end.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Default)]
pub struct DoubleDouble {
    pub high: f64,
    /// What rounding left out of `high`.
    pub low: f64,
}

impl DoubleDouble {
    pub const ZERO: Self = Self { high: 0.0, low: 0.0 };
    pub const ONE: Self = Self { high: 1.0, low: 0.0 };

    /// The relative size of one rounding.
    pub const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

    #[inline]
    pub fn from_integer(exact: i128) -> Self {
        let high = exact as f64;
        Self { high, low: (exact - high as i128) as f64 }
    }

    /// Knuth's exact sum, which needs no branch.
    #[inline(always)]
    pub fn two_sum(left: f64, right: f64) -> Self {
        let high = left + right;
        let right_part = high - left;
        Self { high, low: (left - (high - right_part)) + (right - right_part) }
    }

    /// Dekker's exact product, which needs no fused multiply-add.
    #[inline]
    fn two_product(left: f64, right: f64) -> Self {
        let halves = |value: f64| {
            let spread = value * 134_217_729.0;
            let top = spread - (spread - value);
            (top, value - top)
        };
        let ((left_top, left_rest), (right_top, right_rest)) = (halves(left), halves(right));
        let high = left * right;
        let low = left_top * right_top - high + left_top * right_rest + left_rest * right_top;
        Self { high, low: low + left_rest * right_rest }
    }

    /// Dekker's exact sum, for when the first term is known to be the larger.
    #[inline]
    fn fast_two_sum(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }
}

/// Compensated sums.
impl DoubleDouble {
    #[inline]
    pub fn plus(self, value: f64) -> Self {
        let step = Self::two_sum(self.high, value);
        Self { high: step.high, low: self.low + step.low }
    }

    /// Always inlined, so that it uses the fused multiply-add of a loop that is compiled for it.
    #[inline(always)]
    pub fn subtract_product(&mut self, left: f64, right: f64) {
        let term = -left * right;
        let step = Self::two_sum(self.high, term);
        self.low += step.low + (-left).mul_add(right, -term);
        self.high = step.high;
    }

    #[inline]
    pub fn merged(self, other: Self) -> Self {
        Self { high: self.high, low: self.low + other.low }.plus(other.high)
    }

    /// Moves what it can of `low` into `high`. If `high` is not finite, `low` is meaningless.
    #[inline]
    pub fn normalised(self) -> Self {
        if self.high.is_finite() { Self::two_sum(self.high, self.low) } else { self }
    }

    /// The nearest double.
    #[inline]
    pub fn value(self) -> f64 {
        self.normalised().high
    }

    #[inline]
    pub fn divided_by(self, count: f64) -> f64 {
        let quotient = self.high / count;
        if !quotient.is_finite() {
            return quotient;
        }
        // Dividing the remainder too makes the mean of equal values exactly that value.
        let remainder = (-quotient).mul_add(count, self.high) + self.low;
        quotient + remainder / count
    }

    /// The mean of the `count` values that this is the sum of, or zero if there are none.
    #[inline]
    pub fn mean(self, count: u32) -> f64 {
        self.divided_by(count.max(1).into())
    }
}

impl From<f64> for DoubleDouble {
    #[inline]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (highs, lows) =
            (Self::two_sum(self.high, other.high), Self::two_sum(self.low, other.low));
        let rough = Self::fast_two_sum(highs.high, highs.low + lows.high);
        Self::fast_two_sum(rough.high, rough.low + lows.low)
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let highs = Self::two_product(self.high, other.high);
        Self::fast_two_sum(highs.high, highs.low + (self.high * other.low + self.low * other.high))
    }
}

impl Div for DoubleDouble {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        let estimate = self.high / other.high;
        let remainder = self - other * estimate.into();
        Self::fast_two_sum(estimate, remainder.high / other.high)
    }
}

impl Sum for DoubleDouble {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
