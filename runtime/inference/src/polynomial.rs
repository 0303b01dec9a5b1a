//! Fitting a polynomial.

use std::collections::BTreeSet;

use quintet_numerics::DoubleDouble;

use crate::error::{Error, require_in_range};
use crate::least_squares::{Problem, Row, Scaled};

/// Whatever the points, their powers are dependent to working precision well before this many.
const MOST_TERMS: usize = 64;

/// The coefficients, the constant first. The slices are finite and equally long.
pub fn polyfit(xs: &[f64], ys: &[f64], degree: i64) -> Result<Vec<f64>, Error> {
    let Ok(degree) = usize::try_from(degree) else {
        return Err(Error(format!("a polynomial's degree cannot be negative: {degree}")));
    };
    require_distinct(xs, degree)?;
    let (xs, ys) = (Scaled::new(xs), Scaled::new(ys));
    let terms = MOST_TERMS.min(degree + 1);
    let fill = |index: usize, row: &mut Row| {
        let mut power = DoubleDouble::ONE;
        for term in 0..terms {
            row.push((term, power));
            power = power * xs.values[index].into();
        }
    };
    let fit = match (Problem { terms, response: &ys.values, fill: &fill }).solve() {
        Ok(fit) if terms > degree => fit,
        outcome => {
            let power = outcome.err().map_or(terms, |dependent| dependent.term);
            return Err(Error(format!(
                "degree {degree} is too high for these xs: to working precision, their power \
                 {power} is collinear with the lower ones; \
                 lower the degree, or subtract their mean from the xs"
            )));
        }
    };
    let unscaled = |(estimate, power): (f64, i32)| {
        require_in_range(libm::scalbn(estimate, ys.exponent - power * xs.exponent))
    };
    fit.estimates.into_iter().zip(0..).map(unscaled).collect()
}

fn require_distinct(xs: &[f64], degree: usize) -> Result<(), Error> {
    let mut distinct = BTreeSet::new();
    for x in xs {
        distinct.insert((x + 0.0).to_bits());
        if distinct.len() > degree {
            return Ok(());
        }
    }
    Err(Error(format!(
        "a polynomial of degree {degree} needs {} or more different xs, but there are only {}",
        degree + 1,
        distinct.len()
    )))
}
