//! Statistics that depend on how the values rank.

use crate::Number;

/// The middle value, or the mean of the middle two.
pub fn median<T: Number>(xs: &[T]) -> Option<f64> {
    quantile(xs, 0.5)
}

/// The value at the fraction `p` of the way through the ranks, interpolated linearly.
pub fn quantile<T: Number>(xs: &[T], p: f64) -> Option<f64> {
    let last = xs.len().checked_sub(1)?;
    if p.is_nan() || first_nan(xs).is_some() {
        return Some(f64::NAN);
    }
    let position = p.clamp(0.0, 1.0) * last as f64;
    let rank = (position as usize).min(last);
    let fraction = position - rank as f64;
    let mut keys = keys(xs);
    let (_, &mut low, above) = keys.select_nth_unstable(rank);
    let high = if fraction > 0.0 { above.iter().copied().min().unwrap_or(low) } else { low };
    Some(if T::IS_INTEGER {
        between_integers(low, high, fraction)
    } else {
        between_floats(T::from_key(low).to_double(), T::from_key(high).to_double(), fraction)
    })
}

/// The index of the first smallest value, or of the first NaN.
pub fn argmin<T: Number>(xs: &[T]) -> Option<usize> {
    first_extreme(xs, |best, x| best <= x)
}

/// The index of the first largest value, or of the first NaN.
pub fn argmax<T: Number>(xs: &[T]) -> Option<usize> {
    first_extreme(xs, |best, x| best >= x)
}

/// The smallest of the most frequent values.
pub fn mode<T: Number>(xs: &[T]) -> Option<T> {
    if let Some(nan) = first_nan(xs) {
        return Some(nan);
    }
    let mut keys = keys(xs);
    keys.sort_unstable();
    let longest = keys.chunk_by(i64::eq).min_by_key(|run| std::cmp::Reverse(run.len()))?;
    longest.first().map(|&key| T::from_key(key))
}

fn keys<T: Number>(xs: &[T]) -> Vec<i64> {
    xs.iter().map(|x| x.key()).collect()
}

fn first_nan<T: Number>(xs: &[T]) -> Option<T> {
    xs.iter().copied().find(|x| x.is_nan())
}

/// `holds` says whether the best so far stays against a new value. It is false for a NaN, so the
/// usual path has one comparison.
fn first_extreme<T: Number>(xs: &[T], holds: impl Fn(T, T) -> bool) -> Option<usize> {
    let (mut best_index, mut best) = (0, *xs.first()?);
    for (index, &x) in xs.iter().enumerate() {
        if !holds(best, x) {
            if x.is_nan() {
                return Some(index);
            }
            (best_index, best) = (index, x);
        }
    }
    Some(best_index)
}

/// Works in fixed point, since the ends need not be exact as doubles.
fn between_integers(low: i64, high: i64, fraction: f64) -> f64 {
    const ONE: i128 = 1 << 62;
    let (low, high) = (i128::from(low), i128::from(high));
    let weight = fraction * ONE as f64;
    let whole = low * ONE + (high - low) * weight as i128;
    (whole as f64 + (high - low) as f64 * weight.fract()) / ONE as f64
}

fn between_floats(low: f64, high: f64, fraction: f64) -> f64 {
    let width = high - low;
    if low == high {
        low
    } else if fraction == 0.5 {
        low.midpoint(high)
    } else if !width.is_finite() {
        low * (1.0 - fraction) + high * fraction
    } else if fraction < 0.5 {
        low + width * fraction
    } else {
        high - width * (1.0 - fraction)
    }
}

/// The error for a quantile's `p` that is not from 0 to 1.
pub fn bad_quantile(p: f64) -> String {
    let problem = format!("a quantile's p must be from 0 to 1, not {p:?}");
    if p > 1.0 && p <= 100.0 {
        // Dividing by 100 could show a rounding error in the advice.
        let share: f64 = format!("{p}e-2").parse().unwrap_or(p / 100.0);
        return format!("{problem}; for that percentile, write {share:?}");
    }
    problem
}
