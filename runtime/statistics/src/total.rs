//! Sums and means: exact for integers, and carried in twice a double's precision for floats.

use std::ops::Range;

use quintet_numerics::DoubleDouble;
use quintet_threads::with_avx2;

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
    Sum::of(xs).total()
}

/// The arithmetic mean, which is finite whenever the values are.
pub fn mean<T: Number>(xs: &[T]) -> Option<f64> {
    Sum::of(xs).mean(xs.len())
}

/// Floats are added in blocks of this many, whatever the number of threads.
pub const BLOCK: usize = 1 << 16;

pub fn blocks(length: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length).step_by(BLOCK).map(move |start| start..length.min(start + BLOCK))
}

/// A total in twice a double's precision.
#[derive(Clone, Copy)]
pub struct Sum {
    scaled: DoubleDouble,
    factor: f64,
}

impl Sum {
    pub fn of<T: Number>(xs: &[T]) -> Self {
        if T::IS_INTEGER {
            return Self::of_integer(exact_total(xs));
        }
        let add = |rows: Range<usize>, adder: &mut Adder| {
            adder.add(&xs[rows]);
            0
        };
        Self::of_blocks(xs.len(), add).0.unwrap_or_else(|| Self::beyond_range(xs))
    }

    pub fn of_integer(exact: i128) -> Self {
        Self { scaled: DoubleDouble::from_integer(exact), factor: 1.0 }
    }

    /// The sum of the values that `add` gives for each of the [`blocks`], or `None` if that is not
    /// finite. The second result is the total of the counts that `add` returns.
    pub fn of_blocks(
        length: usize,
        add: impl Fn(Range<usize>, &mut Adder) -> usize + Sync,
    ) -> (Option<Self>, usize) {
        let block = |rows| {
            let mut adder = Adder::default();
            let count = add(rows, &mut adder);
            (combined((adder.highs, adder.lows), []), count)
        };
        let (scaled, count) = if length <= BLOCK {
            block(0..length)
        } else {
            let parts = quintet_threads::map(blocks(length), block);
            let total =
                parts.iter().fold(DoubleDouble::default(), |total, part| total.merged(part.0));
            (total.normalised(), parts.iter().map(|part| part.1).sum())
        };
        (scaled.high.is_finite().then_some(Self { scaled, factor: 1.0 }), count)
    }

    fn beyond_range<T: Number>(xs: &[T]) -> Self {
        let unbounded: f64 = xs.iter().map(|x| x.to_double()).filter(|x| !x.is_finite()).sum();
        if unbounded.is_finite() {
            Self { scaled: accumulate(xs, xs, |x, _| x.to_double() / HEADROOM), factor: HEADROOM }
        } else {
            Self { scaled: DoubleDouble { high: unbounded, low: 0.0 }, factor: 1.0 }
        }
    }

    pub fn total(self) -> f64 {
        self.scaled.high * self.factor
    }

    pub fn mean(self, count: usize) -> Option<f64> {
        (count > 0).then(|| self.scaled.divided_by(count as f64) * self.factor)
    }
}

/// One block's total so far.
#[derive(Default)]
pub struct Adder {
    highs: [f64; LANES],
    lows: [f64; LANES],
}

impl Adder {
    /// The sum does not depend on how a block is cut into calls, if all but the last pass a
    /// multiple of eight values.
    pub fn add<T: Number>(&mut self, xs: &[T]) {
        let (whole, rest) = xs.as_chunks::<LANES>();
        let term = |x: T, _| x.to_double();
        (self.highs, self.lows) = accumulate_lanes((self.highs, self.lows), whole, whole, &term);
        for (lane, x) in rest.iter().enumerate() {
            let step = DoubleDouble::two_sum(self.highs[lane], x.to_double());
            self.highs[lane] = step.high;
            self.lows[lane] += step.low;
        }
    }
}

pub(crate) fn exact_total<T: Number>(integers: &[T]) -> i128 {
    integers.iter().map(|x| i128::from(x.key())).sum()
}

/// Adds up `term` over the pairs of two slices of one length. Any overflow gives NaN.
#[inline]
pub(crate) fn accumulate<T: Copy>(xs: &[T], ys: &[T], term: impl Fn(T, T) -> f64) -> DoubleDouble {
    let (x_blocks, x_rest) = xs.as_chunks::<LANES>();
    let (y_blocks, y_rest) = ys.as_chunks::<LANES>();
    let lanes = accumulate_lanes(Lanes::default(), x_blocks, y_blocks, &term);
    combined(lanes, x_rest.iter().zip(y_rest).map(|(&x, &y)| term(x, y)))
}

/// The rounded totals, and what their rounding left out.
type Lanes = ([f64; LANES], [f64; LANES]);

#[inline]
fn combined((highs, lows): Lanes, rest: impl IntoIterator<Item = f64>) -> DoubleDouble {
    let start = DoubleDouble { high: 0.0, low: lows.iter().sum() };
    let total = highs.into_iter().chain(rest).fold(start, DoubleDouble::plus);
    DoubleDouble::two_sum(total.high, total.low)
}

// Kept apart from the scalar work on its result, which would stop it from being vectorised.
#[inline(never)]
fn accumulate_lanes<T: Copy>(
    lanes: Lanes,
    xs: &[[T; LANES]],
    ys: &[[T; LANES]],
    term: &impl Fn(T, T) -> f64,
) -> Lanes {
    with_avx2(
        #[inline(always)]
        || {
            let (mut highs, mut lows) = lanes;
            for (x, y) in xs.iter().zip(ys) {
                for lane in 0..LANES {
                    let step = DoubleDouble::two_sum(highs[lane], term(x[lane], y[lane]));
                    highs[lane] = step.high;
                    lows[lane] += step.low;
                }
            }
            (highs, lows)
        },
    )
}
