//! A statistic of each group. Values are put side by side for the kernel that whole columns use, so
//! the two agree to the last bit.

use quintet_statistics::{self as statistics, Number};

use super::Groups;
use crate::column::{Column, ColumnType, NO_ROW, Values};
use crate::error::{Error, quote_name};
use crate::partition::Buckets;
use crate::sort::Ranks;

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
            Statistic::Any => Ok(self.any(&column.to_mask(&subject)?)),
            Statistic::All => Ok(self.all(&column.to_mask(&subject)?)),
            Statistic::Quantile(share) if !(0.0..=1.0).contains(&share) => {
                Err(Error(format!("a quantile's p must be from 0 to 1, not {share:?}")))
            }
            Statistic::Mode
            | Statistic::Min
            | Statistic::Max
            | Statistic::Argmin
            | Statistic::Argmax => self.choose(&column.to_ordered()?, statistic),
            _ => {
                let numbers = column.to_numbers()?;
                match numbers.values() {
                    Values::Int(values) if statistic == Statistic::Sum => {
                        self.total(column, values)
                    }
                    Values::Int(values) => Ok(self.measure(column, values, statistic)),
                    Values::Float(values) => Ok(self.measure(column, values, statistic)),
                    _ => Err(column.not_numbers()),
                }
            }
        }
    }

    /// Over the rows where neither is none.
    pub fn covariance(&self, left: &Column, right: &Column) -> Result<Column, Error> {
        self.relate(left, right, statistics::covariance)
    }

    /// Over the rows where neither is none.
    pub fn correlation(&self, left: &Column, right: &Column) -> Result<Column, Error> {
        self.relate(left, right, statistics::correlation)
    }

    /// Returns what messages call the column.
    fn check_rows(&self, column: &Column) -> Result<String, Error> {
        let subject = format!("column {}", quote_name(column.name()));
        column.check_length(&subject, self.numbers().len())?;
        Ok(subject)
    }

    fn count(&self, column: &Column) -> Column {
        let mut counts = self.0.numbering.sizes();
        if let Some(validity) = column.validity() {
            validity.clear_positions().for_each(|row| counts[self.numbers()[row] as usize] -= 1);
        }
        Column::complete(column.name(), Values::Int(counts), self.len())
    }

    /// None holds zero or false, so it needs no test in a fold that those leave unchanged.
    fn fold<T: Copy, A: Clone>(&self, values: &[T], start: A, step: impl Fn(&mut A, T)) -> Vec<A> {
        let mut results = vec![start; self.len()];
        for (&group, &value) in self.numbers().iter().zip(values) {
            step(&mut results[group as usize], value);
        }
        results
    }

    fn any(&self, mask: &Column) -> Column {
        let results = self.fold(mask.truths(), false, |any, truth| *any |= truth);
        Column::complete(mask.name(), Values::Bool(results), self.len())
    }

    fn all(&self, mask: &Column) -> Column {
        let results = self.fold(mask.truths(), true, |all, truth| *all &= truth);
        Column::complete(mask.name(), Values::Bool(results), self.len())
    }

    /// Only the final total has to fit.
    fn total(&self, column: &Column, values: &[i64]) -> Result<Column, Error> {
        let totals = self.fold(values, 0, |total, value| *total += i128::from(value));
        if totals.iter().any(|&total| i64::try_from(total).is_err()) {
            let name = quote_name(column.name());
            return Err(Error(format!(
                "integer overflow: the sum of {name} in a group does not fit in 64 bits"
            )));
        }
        let totals = totals.iter().map(|&total| total as i64).collect();
        Ok(Column::complete(column.name(), Values::Int(totals), self.len()))
    }

    /// Each group's values that are not none.
    fn arrange<T: Copy + Default>(&self, column: &Column, values: &[T]) -> Buckets<T> {
        let items = self.numbers().iter().copied().zip(values.iter().copied());
        let Some(validity) = column.validity() else { return Buckets::arrange(self.len(), items) };
        let present = items.enumerate().filter(|&(row, _)| validity.get(row));
        Buckets::arrange(self.len(), present.map(|(_, item)| item))
    }

    /// The statistics whose result is a float.
    fn measure<T: Number + Default>(
        &self,
        column: &Column,
        values: &[T],
        statistic: Statistic,
    ) -> Column {
        let groups = self.arrange(column, values);
        let results = groups.iter().map(|values| match statistic {
            Statistic::Sum => Some(statistics::sum(values)),
            Statistic::Mean => statistics::mean(values),
            Statistic::Variance => statistics::variance(values),
            Statistic::Stddev => statistics::stddev(values),
            Statistic::Quantile(share) => statistics::quantile(values, share),
            _ => statistics::median(values),
        });
        Column::from_floats(column.name(), results)
    }

    /// The statistics that need only an order, and give one of the values or its position.
    fn choose(&self, column: &Column, statistic: Statistic) -> Result<Column, Error> {
        let name = column.name();
        Ok(match column.values() {
            Values::Int(values) => {
                self.choose_among(column, values, statistic, |ints| Column::from_ints(name, ints))
            }
            Values::Float(values) => self.choose_among(column, values, statistic, |floats| {
                Column::from_floats(name, floats)
            }),
            Values::Bool(values) => {
                let values: Vec<i32> = values.iter().map(|&truth| truth.into()).collect();
                self.choose_among(column, &values, statistic, |ints| {
                    Column::from_bools(name, ints.into_iter().map(|int| Some(int? == 1)))
                })
            }
            Values::Text(texts) => {
                let Ranks { ranks, rows } = Ranks::new(column, texts);
                let row = |rank: Option<i64>| rank.map_or(NO_ROW, |rank| rows[rank as usize]);
                self.choose_among(column, &ranks, statistic, |ranks| {
                    column.gather(ranks.iter().copied().map(row))
                })
            }
            Values::Mixed(_) => return Err(column.not_numbers()),
        })
    }

    /// `restore` makes a column of the original type from the chosen numbers.
    fn choose_among<T: Number + Default>(
        &self,
        column: &Column,
        values: &[T],
        statistic: Statistic,
        restore: impl FnOnce(Vec<Option<T>>) -> Column,
    ) -> Column {
        let groups = self.arrange(column, values);
        let find = match statistic {
            Statistic::Mode => return restore(groups.iter().map(statistics::mode).collect()),
            Statistic::Min | Statistic::Argmin => statistics::argmin,
            _ => statistics::argmax,
        };
        if let Statistic::Min | Statistic::Max = statistic {
            return restore(groups.iter().map(|values| Some(values[find(values)?])).collect());
        }
        let positions = groups.iter().enumerate().map(|(group, values)| {
            let found = find(values)?;
            if column.none_count() == 0 {
                return Some(found as i64);
            }
            let members = self.members().get(group).iter().zip(0..);
            let mut present = members.filter(|&(&row, _)| column.has_value(row as usize));
            present.nth(found).map(|(_, position)| position)
        });
        Column::from_ints(column.name(), positions)
    }

    fn relate(
        &self,
        left: &Column,
        right: &Column,
        kernel: fn(&[f64], &[f64]) -> Option<f64>,
    ) -> Result<Column, Error> {
        let arrange = |column: &Column| {
            self.check_rows(column)?;
            let floats = column.to_numbers()?.converted(ColumnType::Float);
            let Values::Float(values) = floats.values() else { return Err(column.not_numbers()) };
            let complete =
                (0..values.len()).filter(|&row| left.has_value(row) && right.has_value(row));
            Ok(Buckets::arrange(self.len(), complete.map(|row| (self.numbers()[row], values[row]))))
        };
        let (xs, ys) = (arrange(left)?, arrange(right)?);
        Ok(Column::from_floats(
            left.name(),
            xs.iter().zip(ys.iter()).map(|(xs, ys)| kernel(xs, ys)),
        ))
    }
}
