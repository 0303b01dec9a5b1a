//! The arithmetic that statistics, regression, linear algebra and tables share.
//!
//! Every result has the same bits on every CPU. Hot loops in other crates call all of it, so it is
//! all `#[inline]`.

#![forbid(unsafe_code)]

mod double_double;
mod split_mix;

pub use double_double::DoubleDouble;
pub use split_mix::SplitMix64;
