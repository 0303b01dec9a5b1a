//! Sums and means of groups: exact for ints, and carried in twice a double's precision for floats.
//!
//! A none is stored as zero, so a sum need not test for it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use quintet_numerics::DoubleDouble;

use super::Groups;
use super::passes::Fold;
use crate::data::bitmap::Bitmap;
use crate::data::column::{Column, Values};
use crate::error::{Error, quote_name};
use crate::kernels::morsels::{MORSEL_ROWS, Plain};

impl Groups {
    /// Only the final total has to fit 64 bits.
    pub(super) fn sum_ints(&self, column: &Column, values: &[i64]) -> Result<Column, Error> {
        let overflows = AtomicBool::new(false);
        let totals = self.exact_totals(values, |total, _| {
            i64::try_from(total).inspect_err(|_| overflows.store(true, Relaxed)).unwrap_or(0)
        });
        if overflows.into_inner() {
            let name = quote_name(column.name());
            return Err(Error(format!(
                "integer overflow: the sum of {name} in a group does not fit in 64 bits"
            )));
        }
        Ok(Column::complete(column.name(), Values::Int(totals), self.len()))
    }

    pub(super) fn mean_ints(&self, column: &Column, values: &[i64]) -> Column {
        let counts = self.present_counts(column.validity());
        let means = self.exact_totals(values, |total, group| {
            DoubleDouble::from_integer(total).mean(counts[group])
        });
        self.where_counted(column, Values::Float(means), &counts)
    }

    pub(super) fn sum_floats(&self, column: &Column, values: &[f64]) -> Option<Column> {
        let totals = self.float_totals(values, |total, _| total.high)?;
        Some(Column::complete(column.name(), Values::Float(totals), self.len()))
    }

    pub(super) fn mean_floats(&self, column: &Column, values: &[f64]) -> Option<Column> {
        let counts = self.present_counts(column.validity());
        let means = self.float_totals(values, |total, group| total.mean(counts[group]))?;
        Some(self.where_counted(column, Values::Float(means), &counts))
    }

    /// The results, with none for the groups that have no value in the column.
    fn where_counted(&self, column: &Column, results: Values, counts: &[u32]) -> Column {
        let present = column.validity().map(|_| Bitmap::from_predicate(counts, |count| count > 0));
        Column::assembled(column.name(), results, self.len(), present, None)
    }

    /// Tries 64 bits first, where twice as many totals fit the cache.
    fn exact_totals<R: Plain>(
        &self,
        values: &[i64],
        finish: impl Fn(i128, usize) -> R + Sync,
    ) -> Vec<R> {
        let overflows = AtomicBool::new(false);
        let add = |total: i64, value: i64| {
            total.checked_add(value).unwrap_or_else(|| {
                overflows.store(true, Relaxed);
                0
            })
        };
        let narrow = Fold { start: 0, step: add, merge: add };
        let results = self.fold(values, None, narrow, |total, group| finish(total.into(), group));
        if !overflows.into_inner() {
            return results;
        }
        let step = |total, value| total + i128::from(value);
        self.fold(values, None, Fold { start: 0, step, merge: |one, other| one + other }, finish)
    }

    /// `None` where the kernel for whole columns should do it: for a table so small that nothing is
    /// gained here, and when a total is not finite, which that kernel knows how to rescue.
    fn float_totals(
        &self,
        values: &[f64],
        finish: impl Fn(DoubleDouble, usize) -> f64 + Sync,
    ) -> Option<Vec<f64>> {
        if values.len() <= MORSEL_ROWS {
            return None;
        }
        let is_unbounded = AtomicBool::new(false);
        let fold = Fold {
            start: DoubleDouble::default(),
            step: DoubleDouble::plus,
            merge: DoubleDouble::merged,
        };
        let results = self.fold(values, None, fold, |total, group| {
            let normalised = total.normalised();
            if !normalised.high.is_finite() {
                is_unbounded.store(true, Relaxed);
            }
            finish(normalised, group)
        });
        (!is_unbounded.into_inner()).then_some(results)
    }
}
