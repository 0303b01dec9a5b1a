//! Choosing and renaming columns.

use crate::data::column::{Column, check_row_count};
use crate::data::table::Table;
use crate::error::{Error, quote_name};

impl Table {
    /// The named columns, in that order.
    pub fn select(&self, names: &[&str]) -> Result<Self, Error> {
        let mut is_chosen = vec![false; self.columns().len()];
        let columns = self.positions(names)?.into_iter().map(|position| {
            let column = &self.columns()[position];
            if std::mem::replace(&mut is_chosen[position], true) {
                return Err(Error(format!("column {} is named twice", quote_name(column.name()))));
            }
            Ok(column.clone())
        });
        self.with_columns(columns.collect::<Result<_, _>>()?)
    }

    pub fn drop(&self, names: &[&str]) -> Result<Self, Error> {
        let mut columns: Vec<_> = self.columns().iter().map(Some).collect();
        self.positions(names)?.into_iter().for_each(|position| columns[position] = None);
        self.with_columns(columns.into_iter().flatten().cloned().collect())
    }

    pub fn rename(&self, old: &str, new: &str) -> Result<Self, Error> {
        let (position, mut columns) = (self.position(old)?, self.columns().to_vec());
        columns[position] = columns[position].renamed(new);
        self.with_columns(columns).map_err(|_| {
            let (old, new) = (quote_name(old), quote_name(new));
            Error(format!("cannot rename {old} to {new}: the table already has such a column"))
        })
    }

    /// The key columns of a call that needs at least one.
    pub(crate) fn keys(&self, names: &[&str], call: &str) -> Result<Vec<Column>, Error> {
        if names.is_empty() {
            return Err(Error(format!("`{call}` needs the name of at least one column")));
        }
        self.named_or_all(names)
    }

    /// The named columns, or all of them if `names` is empty.
    pub(crate) fn named_or_all(&self, names: &[&str]) -> Result<Vec<Column>, Error> {
        check_row_count(self.rows())?;
        if names.is_empty() {
            return Ok(self.columns().to_vec());
        }
        Ok(self.positions(names)?.into_iter().map(|at| self.columns()[at].clone()).collect())
    }

    /// As [`Self::position`] for each, in linear time however wide the table is.
    fn positions(&self, names: &[&str]) -> Result<Vec<usize>, Error> {
        let exact: hashbrown::HashMap<&str, usize> =
            self.columns().iter().map(Column::name).zip(0..).collect();
        let find = |name: &&str| exact.get(name).map_or_else(|| self.position(name), |&at| Ok(at));
        names.iter().map(find).collect()
    }
}
