//! Matrix products and factorisations on dense row-major matrices.
//!
//! Every public function is concrete, so faer is instantiated here and nowhere else. Bad input
//! gives an [`Error`] in the user's terms, never a panic.

mod condition;
mod determinant;
mod echelon;
mod eigen;
mod error;
mod exact;
mod least_squares;
mod matrix;
mod product;
mod rank;
mod refinement;
mod scaling;
mod solve;
mod threads;

pub use determinant::determinant;
pub use echelon::reduced_row_echelon;
pub use eigen::{Eigen, eigen, eigenvalues, eigenvectors};
pub use error::Error;
pub use least_squares::least_squares;
pub use matrix::{Matrix, Precision, View};
pub use product::{multiply_f32, multiply_f64, multiply_i32, multiply_i64};
pub use rank::rank;
pub use solve::{inverse, solve};
