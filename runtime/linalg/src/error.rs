//! What can go wrong, worded for the person who wrote the program.

use std::fmt;

/// `Display` gives the whole cause. Rows and columns count from 0, as indices do.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    NotSquare {
        shape: (usize, usize),
    },
    RowMismatch {
        matrix: (usize, usize),
        right_side: (usize, usize),
    },
    NotFinite {
        operand: &'static str,
        row: usize,
        column: usize,
        value: f64,
    },
    /// `condition` is infinite when the matrix is exactly singular.
    Singular {
        size: usize,
        condition: f64,
    },
    NotSymmetric {
        row: usize,
        column: usize,
        lower: f64,
        upper: f64,
    },
    /// `block` is the size of the first leading block that is not positive definite.
    Indefinite {
        block: usize,
    },
    Overflow {
        row: usize,
        column: usize,
        bits: u32,
    },
    OutOfRange,
    ComplexEigenvalues {
        real: f64,
        imaginary: f64,
    },
    NoConvergence {
        shape: (usize, usize),
    },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotSquare { shape: (rows, columns) } => {
                write!(out, "the matrix must be square, but its shape is {rows}x{columns}")
            }
            Self::RowMismatch { matrix, right_side } => write!(
                out,
                "shape mismatch: the matrix is {}x{} and the right-hand side is {}x{}, \
                 but they need the same number of rows",
                matrix.0, matrix.1, right_side.0, right_side.1
            ),
            Self::NotFinite { operand, row, column, value } => write!(
                out,
                "the {operand} holds {value:?} at [{row}, {column}], \
                 but every element must be a finite number"
            ),
            Self::Singular { size, condition } if condition.is_finite() => write!(
                out,
                "the {size}x{size} matrix is singular to working precision: \
                 its condition number is about {condition:.0e}"
            ),
            Self::Singular { size, .. } => write!(out, "the {size}x{size} matrix is singular"),
            Self::NotSymmetric { row, column, lower, upper } => write!(
                out,
                "the matrix must be symmetric, but it holds {lower:?} at [{row}, {column}] \
                 and {upper:?} at [{column}, {row}]"
            ),
            Self::Indefinite { block } => write!(
                out,
                "the matrix is not positive definite: its top left {block}x{block} block \
                 has an eigenvalue that is negative, or zero to working precision"
            ),
            Self::Overflow { row, column, bits } => write!(
                out,
                "integer overflow: element [{row}, {column}] of the matrix product \
                 does not fit in {bits} bits"
            ),
            Self::OutOfRange => write!(out, "overflow: the result is too large for a double"),
            Self::ComplexEigenvalues { real, imaginary } => write!(
                out,
                "the matrix has complex eigenvalues, such as {:?} + {:?}i; \
                 `eigen(m)` gives their real and imaginary parts",
                six_digits(real),
                six_digits(imaginary)
            ),
            Self::NoConvergence { shape: (rows, columns) } => {
                write!(out, "the factorisation of the {rows}x{columns} matrix did not converge")
            }
        }
    }
}

impl std::error::Error for Error {}

fn six_digits(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
