//! Descriptive statistics on slices that hold no missing values.
//!
//! A NaN among the values makes the result NaN, and too few values make it `None`. Every result has
//! the same bits on every CPU.

#![forbid(unsafe_code)]

mod number;
mod order;
mod running;
mod total;
mod variance;

pub use number::Number;
pub use order::{argmax, argmin, bad_quantile, median, mode, quantile};
pub use running::{rolling_mean, rolling_stddev, running_totals};
pub use total::{Adder, BLOCK, Sum, blocks, mean, sum, sum_integers};
pub use variance::{correlation, covariance, stddev, variance};
