//! Regression, statistical tests, distributions and random numbers, on slices that hold no missing
//! values.
//!
//! Every result has the same bits on every CPU. Bad input gives an [`Error`] in the user's terms.

#![forbid(unsafe_code)]

mod error;
mod least_squares;
mod normal;
mod polynomial;
mod random;
mod regression;
mod significance;
mod tails;

pub use error::Error;
pub use normal::{normal_cdf, normal_quantile};
pub use polynomial::polyfit;
pub use random::Generator;
pub use regression::{Predictor, Regression, Term, regress};
pub use significance::{Test, chi_square, t_test};
