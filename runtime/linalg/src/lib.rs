//! Matrix products and factorisations on dense row-major matrices.
//!
//! Every public function is concrete, so faer is instantiated here and nowhere else. Bad input
//! gives an [`Error`] in the user's terms, never a panic.

mod cholesky;
mod condition;
mod determinant;
mod echelon;
mod eigen;
mod error;
mod exact;
mod least_squares;
mod lu;
mod matrix;
mod product;
mod qr;
mod rank;
mod refinement;
mod scaling;
mod solve;
mod svd;
mod threads;

pub use cholesky::cholesky;
pub use determinant::determinant;
pub use echelon::reduced_row_echelon;
pub use eigen::{Eigen, eigen, eigenvalues, eigenvectors};
pub use error::Error;
pub use least_squares::least_squares;
pub use lu::{Lu, lu};
pub use matrix::{Matrix, Precision, View};
pub use product::{
    multiply_f32, multiply_f64, multiply_i32, multiply_i64, multiply_transposed_f32,
    multiply_transposed_f64,
};
pub use qr::{Qr, qr};
pub use rank::rank;
pub use solve::{inverse, solve};
pub use svd::{Svd, svd};
