//! What can go wrong, worded for the person who wrote the program.

use std::fmt;

/// The whole cause. Rows and columns count from 0, as indices do.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(pub(crate) String);

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

pub(crate) fn require_in_range(coefficient: f64) -> Result<f64, Error> {
    if coefficient.is_finite() {
        return Ok(coefficient);
    }
    Err(Error("overflow: a coefficient is too large for a double".into()))
}
