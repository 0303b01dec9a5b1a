//! A statistic of each group. Most take a few passes over the rows. For the rest, and for values that
//! need special care, a group's values are put side by side for the kernel that whole columns use.

use quintet_statistics::{self as statistics, Number};

use super::Groups;
use super::passes::Fold;
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, Values};
use crate::error::{Error, quote_name};
use crate::kernels::morsels::{Plain, mapped};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Statistic {
    Count,
    Sum,
    Mean,
    Median,
    Mode,
    Min,
    Max,
    /// The position within the group, counting its rows that are none.
    Argmin,
    Argmax,
    Variance,
    Stddev,
    Quantile(f64),
    Any,
    All,
}

impl Groups {
    /// One cell for each group, under the column's name. The column has one for each row.
    pub fn aggregate(&self, column: &Column, statistic: Statistic) -> Result<Column, Error> {
        let subject = self.check_rows(column)?;
        match statistic {
            Statistic::Count => Ok(self.count(column)),
            Statistic::Any => Ok(self.decide(&column.to_mask(&subject)?, false, |a, b| a | b)),
            Statistic::All => Ok(self.decide(&column.to_mask(&subject)?, true, |a, b| a & b)),
            Statistic::Quantile(share) if !(0.0..=1.0).contains(&share) => {
                Err(Error(quintet_statistics::bad_quantile(share)))
            }
            Statistic::Mode
            | Statistic::Min
            | Statistic::Max
            | Statistic::Argmin
            | Statistic::Argmax => self.choose(&column.to_ordered()?, statistic),
            _ => {
                let numbers = column.to_numbers()?;
                let fast = match (numbers.values(), statistic) {
                    (Values::Int(values), Statistic::Sum) => Some(self.sum_ints(column, values)?),
                    (Values::Int(values), Statistic::Mean) => Some(self.mean_ints(column, values)),
                    (Values::Float(values), Statistic::Sum) => self.sum_floats(column, values),
                    (Values::Float(values), Statistic::Mean) => self.mean_floats(column, values),
                    (values, Statistic::Variance | Statistic::Stddev) => {
                        let is_root = statistic == Statistic::Stddev;
                        let finish = |own: f64| if is_root { own.sqrt() } else { own };
                        let results = self.variances(values, column.validity(), finish);
                        results.map(|results| Column::from_floats(column.name(), results))
                    }
                    _ => None,
                };
                match (fast, numbers.values()) {
                    (Some(results), _) => Ok(results),
                    (_, Values::Int(values)) => Ok(self.measure(column, values, statistic)),
                    (_, Values::Float(values)) => Ok(self.measure(column, values, statistic)),
                    _ => Err(column.not_numbers()),
                }
            }
        }
    }

    /// Over the rows where neither is none.
    pub fn covariance(&self, left: &Column, right: &Column) -> Result<Column, Error> {
        self.relate(left, right, Self::covariances, statistics::covariance)
    }

    /// Over the rows where neither is none.
    pub fn correlation(&self, left: &Column, right: &Column) -> Result<Column, Error> {
        self.relate(left, right, Self::correlations, statistics::correlation)
    }

    /// Returns what messages call the column.
    fn check_rows(&self, column: &Column) -> Result<String, Error> {
        let subject = format!("column {}", quote_name(column.name()));
        column.check_length(&subject, self.0.grouping.rows)?;
        Ok(subject)
    }

    fn count(&self, column: &Column) -> Column {
        let counts = mapped(&self.present_counts(column.validity()), i64::from);
        Column::complete(column.name(), Values::Int(counts), self.len())
    }

    /// For `any` and `all`. A none counts as false, which is the value stored for it.
    fn decide(
        &self,
        mask: &Column,
        start: bool,
        join: impl Fn(bool, bool) -> bool + Sync + Copy,
    ) -> Column {
        let fold = Fold { start, step: join, merge: join };
        let results = self.fold(mask.truths(), None, fold, |result, _| result);
        Column::complete(mask.name(), Values::Bool(results), self.len())
    }

    /// The statistics whose result is a float.
    fn measure<T: Number + Plain>(
        &self,
        column: &Column,
        values: &[T],
        statistic: Statistic,
    ) -> Column {
        let kernel = |values: &[T]| match statistic {
            Statistic::Sum => Some(statistics::sum(values)),
            Statistic::Mean => statistics::mean(values),
            Statistic::Variance => statistics::variance(values),
            Statistic::Stddev => statistics::stddev(values),
            Statistic::Quantile(share) => statistics::quantile(values, share),
            _ => statistics::median(values),
        };
        let results = self.each_group(move |row| values[row], column.validity(), kernel);
        Column::from_floats(column.name(), results)
    }

    fn relate(
        &self,
        left: &Column,
        right: &Column,
        fast: impl Fn(&Self, [&Values; 2], Option<&Bitmap>) -> Option<Vec<Option<f64>>>,
        kernel: fn(&[f64], &[f64]) -> Option<f64>,
    ) -> Result<Column, Error> {
        let numbers = |column: &Column| self.check_rows(column).and_then(|_| column.to_numbers());
        let (xs, ys) = (numbers(left)?, numbers(right)?);
        let present = [left, right].into_iter().filter_map(|column| column.validity().cloned());
        let present = present.reduce(|mut both: Bitmap, other| {
            both.intersect(&other);
            both
        });
        let float = |values: &Values, row: usize| match values {
            Values::Int(values) => values[row] as f64,
            Values::Float(values) => values[row],
            _ => f64::NAN,
        };
        let (xs, ys) = (xs.values(), ys.values());
        let pair = move |row| (float(xs, row), float(ys, row));
        let results = fast(self, [xs, ys], present.as_ref()).unwrap_or_else(|| {
            self.each_group(pair, present.as_ref(), |pairs| {
                let (xs, ys): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
                kernel(&xs, &ys)
            })
        });
        Ok(Column::from_floats(left.name(), results))
    }
}
