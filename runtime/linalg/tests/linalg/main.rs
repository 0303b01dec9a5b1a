//! The public functions, against answers known by construction. One binary links faer once.

mod bad_input;
mod eigen;
mod elimination;
mod factorisations;
mod least_squares;
mod product;
mod solve;
mod support;
