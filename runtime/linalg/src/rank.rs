//! The numerical rank, from singular values.

use crate::scaling::Scaling;
use crate::{Error, Precision, View, threads};

/// How many rows of `a` are independent to working precision, whatever their units.
#[inline(never)]
pub fn rank(a: View<f64>, precision: Precision) -> Result<usize, Error> {
    a.require_finite()?;
    if a.data.is_empty() {
        return Ok(0);
    }
    threads::for_factorisation(a.rows, a.columns);
    let tolerance = precision.tolerance(a.rows.max(a.columns));
    let count = |scaling: Scaling| {
        let values = scaling.apply(a).singular_values();
        let values = values.map_err(|_| Error::NoConvergence { shape: a.shape() })?;
        Ok(values.iter().filter(|&&value| value > tolerance * values[0]).count())
    };
    let rank = count(Scaling::rows_first(a))?;
    if rank == a.rows.min(a.columns) {
        return Ok(rank);
    }
    // Either order of scaling can hide a row or column that the other brings out.
    Ok(rank.max(count(Scaling::columns_first(a))?))
}
