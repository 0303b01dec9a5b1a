//! Variance and its relatives, from deviations that are scaled so that their squares stay in range.

use crate::Number;
use crate::total::{LANES, accumulate, exact_total, mean};

/// The sample variance, which divides by n − 1.
pub fn variance<T: Number>(xs: &[T]) -> Option<f64> {
    let center = Center::of(xs)?;
    Some(times_power_of_two(center.squares(xs) / degrees_of_freedom(xs), 2 * center.exponent))
}

/// The sample standard deviation. It can be in range where the variance is not.
pub fn stddev<T: Number>(xs: &[T]) -> Option<f64> {
    let center = Center::of(xs)?;
    Some(times_power_of_two((center.squares(xs) / degrees_of_freedom(xs)).sqrt(), center.exponent))
}

/// The sample covariance, or `None` for fewer than two pairs or unequal lengths.
pub fn covariance(xs: &[f64], ys: &[f64]) -> Option<f64> {
    let (left, right) = centers(xs, ys)?;
    let products = accumulate(xs, ys, |x, y| left.deviation(x) * right.deviation(y)).high;
    Some(times_power_of_two(products / degrees_of_freedom(xs), left.exponent + right.exponent))
}

/// Pearson's correlation. It is NaN if either side is constant.
pub fn correlation(xs: &[f64], ys: &[f64]) -> Option<f64> {
    let (left, right) = centers(xs, ys)?;
    let (left_squares, right_squares) = (left.squares(xs), right.squares(ys));
    let products = accumulate(xs, ys, |x, y| left.deviation(x) * right.deviation(y)).high;
    let estimate = products / (left_squares * right_squares).sqrt();
    if estimate.is_nan() || estimate.abs() < 0.99 {
        return Some(estimate);
    }
    // For unit vectors r = 1 − |u − v|² / 2. Rounding errors enter that squared, so a line gives
    // exactly 1 and nothing gives more.
    let sign = estimate.signum();
    let slope = sign * (left_squares / right_squares).sqrt();
    let distance = accumulate(xs, ys, |x, y| {
        let gap = left.deviation(x) - slope * right.deviation(y);
        gap * gap
    });
    Some(sign * (1.0 - distance.high / left_squares / 2.0))
}

fn centers(xs: &[f64], ys: &[f64]) -> Option<(Center, Center)> {
    if xs.len() != ys.len() {
        return None;
    }
    Some((Center::of(xs)?, Center::of(ys)?))
}

fn degrees_of_freedom<T>(xs: &[T]) -> f64 {
    (xs.len() - 1) as f64
}

/// The mean in two parts, so that deviations from it keep their digits, in units of 2^`exponent`.
#[derive(Default)]
struct Center {
    exponent: i32,
    scale: f64,
    float_origin: f64,
    integer_origin: i64,
    /// How far the mean is from the origin.
    offset: f64,
}

impl Center {
    fn of<T: Number>(xs: &[T]) -> Option<Self> {
        if xs.len() < 2 {
            return None;
        }
        let mut center = Self::default();
        if T::IS_INTEGER {
            let (total, count) = (exact_total(xs), xs.len() as i128);
            let origin = (total + count / 2).div_euclid(count);
            center.integer_origin = origin as i64;
            center.offset = (total - origin * count) as f64 / count as f64;
        } else {
            center.exponent = largest_exponent(xs);
            center.scale = power_of_two(-center.exponent);
            center.float_origin = mean(xs)? * center.scale;
            center.offset = accumulate(xs, xs, |x, _| center.deviation(x)).high / xs.len() as f64;
        }
        Some(center)
    }

    #[inline]
    fn deviation<T: Number>(&self, x: T) -> f64 {
        let from_origin = if T::IS_INTEGER {
            match x.key().checked_sub(self.integer_origin) {
                Some(difference) => difference as f64,
                None => x.to_double() - self.integer_origin as f64,
            }
        } else {
            x.to_double() * self.scale - self.float_origin
        };
        from_origin - self.offset
    }

    fn squares<T: Number>(&self, xs: &[T]) -> f64 {
        accumulate(xs, xs, |x, _| self.deviation(x) * self.deviation(x)).high
    }
}

/// The binary exponent of the largest magnitude, limited so that its power of two is normal.
fn largest_exponent<T: Number>(xs: &[T]) -> i32 {
    let mut lanes = [0.0; LANES];
    let (blocks, rest) = xs.as_chunks::<LANES>();
    for block in blocks {
        for (largest, x) in lanes.iter_mut().zip(block) {
            let magnitude = x.to_double().abs();
            *largest = if magnitude > *largest { magnitude } else { *largest };
        }
    }
    let largest = rest.iter().map(|x| x.to_double().abs()).chain(lanes).fold(0.0, f64::max);
    ((largest.to_bits() >> 52) as i32 - 1023).clamp(-1000, 1000)
}

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Takes two steps because the whole power may be out of range where the result is not.
fn times_power_of_two(value: f64, exponent: i32) -> f64 {
    value * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}
