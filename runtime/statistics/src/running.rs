//! A statistic at each position: of everything so far, or of a window that ends there.
//!
//! Nothing is ever subtracted from a window's summary, so a value that has left the window leaves
//! no trace. The values are cut into blocks as wide as the window, and each window is the end of
//! one block merged with the start of the next.

use quintet_numerics::DoubleDouble;

/// 2^600. Scaling by it keeps squares in range, and changes no digit.
const SCALE: f64 = f64::from_bits((1023 + 600) << 52);
const HUGE: f64 = 1e140;
const TINY: f64 = 1e-140;

/// The total up to each value, with an error that does not grow with the length.
pub fn running_totals(xs: &[f64]) -> impl Iterator<Item = f64> {
    xs.iter().scan(DoubleDouble::default(), |total, &x| {
        *total = total.plus(x);
        Some(total.normalised().high)
    })
}

/// The mean of each run of `width` values.
pub fn rolling_mean(xs: &[f64], width: usize) -> Vec<f64> {
    without_overflow(xs, |xs| {
        let finish =
            |end: DoubleDouble, start| end.merged(start).normalised().divided_by(width as f64);
        windows(xs, width, |total, x, _| total.plus(x), finish)
    })
}

/// The sample standard deviation of each run of `width` values. Empty for a width below 2.
pub fn rolling_stddev(xs: &[f64], width: usize) -> Vec<f64> {
    if width < 2 {
        return Vec::new();
    }
    let compute = |xs: &[f64]| {
        let finish = |end: Spread, start| (end.merged_squares(start) / (width - 1) as f64).sqrt();
        windows(xs, width, |spread, x, pivot| spread.plus(x - pivot), finish)
    };
    let mut results = without_overflow(xs, compute);
    if xs.iter().any(|&x| x != 0.0 && x.abs() < TINY) {
        for (result, magnified) in results.iter_mut().zip(compute(&scaled(xs, SCALE))) {
            if *result < TINY && magnified.is_finite() {
                *result = magnified / SCALE;
            }
        }
    }
    results
}

fn scaled(xs: &[f64], factor: f64) -> Vec<f64> {
    xs.iter().map(|x| x * factor).collect()
}

/// Takes the results that overflowed from a second pass over smaller values.
fn without_overflow(xs: &[f64], compute: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let mut results = compute(xs);
    if xs.iter().any(|x| x.is_finite() && x.abs() > HUGE) {
        for (result, reduced) in results.iter_mut().zip(compute(&scaled(xs, 1.0 / SCALE))) {
            if !result.is_finite() {
                *result = reduced * SCALE;
            }
        }
    }
    results
}

/// `add` also gets a pivot: one value that is in every window that the summary will serve.
fn windows<Summary: Copy + Default>(
    xs: &[f64],
    width: usize,
    add: impl Fn(Summary, f64, f64) -> Summary,
    finish: impl Fn(Summary, Summary) -> f64,
) -> Vec<f64> {
    if width == 0 || width > xs.len() {
        return Vec::new();
    }
    let mut results = Vec::with_capacity(xs.len() - width + 1);
    let mut ends = vec![Summary::default(); width];
    for (number, block) in xs.chunks_exact(width).enumerate() {
        let pivot = block[width - 1];
        let mut end = Summary::default();
        for (slot, &x) in ends.iter_mut().zip(block).rev() {
            end = add(end, x, pivot);
            *slot = end;
        }
        let mut start = Summary::default();
        results.push(finish(end, start));
        for (&end, &x) in ends[1..].iter().zip(&xs[(number + 1) * width..]) {
            start = add(start, x, pivot);
            results.push(finish(end, start));
        }
    }
    results
}

/// Welford's summary. `squares` is the sum of the squared distances from the mean.
#[derive(Clone, Copy, Default)]
struct Spread {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Spread {
    fn plus(self, x: f64) -> Self {
        let (count, distance) = (self.count + 1.0, x - self.mean);
        let mean = self.mean + distance / count;
        Self { count, mean, squares: self.squares + distance * (x - mean) }
    }

    fn merged_squares(self, other: Self) -> f64 {
        let weight = self.count * other.count / (self.count + other.count);
        let distance = other.mean - self.mean;
        self.squares + other.squares + distance * distance * weight
    }
}
