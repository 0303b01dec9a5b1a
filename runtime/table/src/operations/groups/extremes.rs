//! The statistics that need only an order, and give one of a group's values or its position.

use quintet_statistics::{self as statistics, Number};

use super::passes::Fold;
use super::{Groups, Statistic};
use crate::data::column::{Column, NO_ROW, Values};
use crate::error::Error;
use crate::kernels::morsels::{Plain, mapped};
use crate::operations::sort::Ranks;

impl Groups {
    pub(super) fn choose(&self, column: &Column, statistic: Statistic) -> Result<Column, Error> {
        let name = column.name();
        let (ints, floats) = ((i64::MIN, i64::MAX), (f64::NEG_INFINITY, f64::INFINITY));
        Ok(match column.values() {
            Values::Int(values) => self.choose_among(column, values, ints, statistic, |ints| {
                Column::from_ints(name, ints)
            }),
            Values::Float(values) => self.choose_among(column, values, floats, statistic, |own| {
                Column::from_floats(name, own)
            }),
            Values::Bool(values) => {
                self.choose_among(column, &mapped(values, i32::from), (0, 1), statistic, |ints| {
                    Column::from_bools(name, ints.into_iter().map(|int| Some(int? == 1)))
                })
            }
            Values::Text(texts) => {
                let dictionary = texts.dictionary().filter(|_| texts.is_repetitive());
                let strings = dictionary.as_ref().map_or(texts, |(strings, _)| strings);
                let Ranks { ranks, rows } = Ranks::new(strings);
                let rank = |at: u32| ranks.get(at as usize).map_or(0, |&rank| i64::from(rank));
                let ranks = match dictionary {
                    Some((_, codes)) => mapped(codes, rank),
                    None => mapped(&ranks, i64::from),
                };
                let row = |rank: Option<i64>| rank.map_or(NO_ROW, |rank| rows[rank as usize]);
                self.choose_among(column, &ranks, ints, statistic, |ranks| {
                    let strings = column.with_strings(strings);
                    strings.gather(ranks.into_iter().map(row))
                })
            }
            Values::Mixed(_) => return Err(column.not_numbers()),
        })
    }

    /// No value lies outside `bounds`. `restore` makes a column of the original type from the
    /// chosen numbers.
    fn choose_among<T: Number + Plain>(
        &self,
        column: &Column,
        values: &[T],
        bounds: (T, T),
        statistic: Statistic,
        restore: impl FnOnce(Vec<Option<T>>) -> Column,
    ) -> Column {
        let (value, present) = (move |row: usize| values[row], column.validity());
        let find = match statistic {
            Statistic::Mode => return restore(self.each_group(value, present, statistics::mode)),
            Statistic::Min => return restore(self.extremes(column, values, bounds.1, T::le)),
            Statistic::Max => return restore(self.extremes(column, values, bounds.0, T::ge)),
            Statistic::Argmin => statistics::argmin,
            _ => statistics::argmax,
        };
        let found = self.each_group(value, present, find);
        let positions = found.into_iter().enumerate().map(|(group, found)| {
            if column.none_count() == 0 {
                return Some(found? as i64);
            }
            let members = self.members().get(group).iter().zip(0..);
            let mut present = members.filter(|&(&row, _)| column.has_value(row as usize));
            present.nth(found?).map(|(_, position)| position)
        });
        Column::from_ints(column.name(), positions)
    }

    /// Each group's first NaN, or else its first extreme value. `holds` says whether the best so
    /// far stays against a new value.
    fn extremes<T: Number + Plain>(
        &self,
        column: &Column,
        values: &[T],
        start: T,
        holds: impl Fn(&T, &T) -> bool + Sync,
    ) -> Vec<Option<T>> {
        let step = |best: T, value: T| {
            let is_nan = best.partial_cmp(&best).is_none();
            std::hint::select_unpredictable(holds(&best, &value) | is_nan, best, value)
        };
        let counts = column.validity().map(|_| self.present_counts(column.validity()));
        self.fold(values, column.validity(), Fold { start, step, merge: step }, |best, group| {
            counts.as_ref().is_none_or(|counts| counts[group] > 0).then_some(best)
        })
    }
}
