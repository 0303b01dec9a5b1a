//! The matrix product, for each element type.

mod float;
mod integer;

pub use float::{multiply_f32, multiply_f64};
pub use integer::{multiply_i32, multiply_i64};
