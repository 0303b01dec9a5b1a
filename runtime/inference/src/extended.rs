//! Numbers of about 32 digits, each the sum of two doubles. Magnitudes must stay below 1e300.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The relative size of one rounding.
pub(crate) const EPSILON: f64 = f64::EPSILON * f64::EPSILON;

#[derive(Clone, Copy, Default)]
pub(crate) struct Extended {
    high: f64,
    low: f64,
}

impl Extended {
    pub const ZERO: Self = Self { high: 0.0, low: 0.0 };
    pub const ONE: Self = Self { high: 1.0, low: 0.0 };

    /// The nearest double.
    pub fn rounded(self) -> f64 {
        self.high
    }

    /// Knuth's exact sum.
    fn of_sum(left: f64, right: f64) -> Self {
        let high = left + right;
        let absorbed = high - left;
        Self { high, low: (left - (high - absorbed)) + (right - absorbed) }
    }

    /// Dekker's exact product, which needs no fused multiply-add.
    fn of_product(left: f64, right: f64) -> Self {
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

    fn settled(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }
}

impl From<f64> for Extended {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for Extended {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (highs, lows) =
            (Self::of_sum(self.high, other.high), Self::of_sum(self.low, other.low));
        let rough = Self::settled(highs.high, highs.low + lows.high);
        Self::settled(rough.high, rough.low + lows.low)
    }
}

impl Neg for Extended {
    type Output = Self;

    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Sub for Extended {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Extended {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let highs = Self::of_product(self.high, other.high);
        Self::settled(highs.high, highs.low + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Extended {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let estimate = self.high / other.high;
        let remainder = self - other * estimate.into();
        Self::settled(estimate, remainder.high / other.high)
    }
}

impl Sum for Extended {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
