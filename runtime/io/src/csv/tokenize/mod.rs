//! Splitting text into rows and fields.

pub(crate) mod cut;
pub(crate) mod rows;
pub(crate) mod run;
pub(crate) mod simd;
