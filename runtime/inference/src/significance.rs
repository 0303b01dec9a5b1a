//! Tests of significance.

use quintet_statistics::{mean, stddev, sum};

use crate::{Error, tails};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test {
    pub statistic: f64,
    pub freedom: f64,
    pub p: f64,
}

/// Welch's two-sided test of equal means. NaN among the values makes every result NaN.
pub fn t_test(xs: &[f64], ys: &[f64]) -> Result<Test, Error> {
    let (Some(x_spread), Some(y_spread)) = (stddev(xs), stddev(ys)) else {
        return Err(Error(format!(
            "a t test needs at least 2 values in each sample, but they have {} and {}",
            xs.len(),
            ys.len()
        )));
    };
    if x_spread == 0.0 && y_spread == 0.0 {
        return Err(Error("a t test needs values that vary, but both samples are constant".into()));
    }
    let (x_count, y_count) = (xs.len() as f64, ys.len() as f64);
    let (x_error, y_error) = (x_spread / x_count.sqrt(), y_spread / y_count.sqrt());
    let error = libm::hypot(x_error, y_error);
    let fourth_power = |part: f64| libm::pow(part / error, 4.0);
    let freedom =
        1.0 / (fourth_power(x_error) / (x_count - 1.0) + fourth_power(y_error) / (y_count - 1.0));
    // Rounding two large means would spoil a small difference between them.
    let origin = mean(xs).unwrap_or_default();
    let offset = |values: &[f64]| {
        mean(&values.iter().map(|value| value - origin).collect::<Vec<_>>()).unwrap_or_default()
    };
    let statistic = (offset(xs) - offset(ys)) / error;
    Ok(Test { statistic, freedom, p: tails::student(statistic, freedom) })
}

/// Pearson's test of independence, without a continuity correction, on counts given row by row.
pub fn chi_square(counts: &[f64], rows: usize, columns: usize) -> Result<Test, Error> {
    if rows < 2 || columns < 2 {
        return Err(Error(format!(
            "a chi-square test needs at least 2 rows and 2 columns of counts, \
             but the matrix is {rows}x{columns}"
        )));
    }
    if let Some(index) = counts.iter().position(|count| !(0.0..f64::INFINITY).contains(count)) {
        return Err(Error(format!(
            "the matrix holds {:?} at [{}, {}], but a count must be finite and not negative",
            counts[index],
            index / columns,
            index % columns
        )));
    }
    let total = sum(counts);
    if !total.is_finite() {
        return Err(Error("overflow: the total of the counts is too large for a double".into()));
    }
    let row_totals: Vec<_> = counts.chunks(columns).map(sum).collect();
    let column_total = |column| counts.iter().skip(column).step_by(columns).sum();
    let column_totals: Vec<f64> = (0..columns).map(column_total).collect();
    for (line, totals) in [("row", &row_totals), ("column", &column_totals)] {
        if let Some(index) = totals.iter().position(|&total| total == 0.0) {
            return Err(Error(format!(
                "{line} {index} of the counts is all zeros, so nothing is expected there; \
                 leave it out"
            )));
        }
    }
    let part = |(index, count): (usize, &f64)| {
        let expected = row_totals[index / columns] / total * column_totals[index % columns];
        (count - expected) * ((count - expected) / expected)
    };
    let statistic = sum(&counts.iter().enumerate().map(part).collect::<Vec<_>>());
    let freedom = ((rows - 1) * (columns - 1)) as f64;
    Ok(Test { statistic, freedom, p: tails::chi_square(statistic, freedom) })
}
