//! A table's rows in groups.

mod aggregate;

use std::sync::{Arc, OnceLock};

pub use aggregate::Statistic;

use crate::column::{Column, Values};
use crate::error::{Error, counted, quote_name};
use crate::keys::Numbering;
use crate::partition::Buckets;
use crate::table::Table;

/// Groups are numbered in order of first appearance. Clones share everything.
#[derive(Clone)]
pub struct Groups(Arc<Shared>);

struct Shared {
    table: Table,
    keys: Table,
    numbering: Numbering,
    /// The rows of each group, which most statistics do without.
    members: OnceLock<Buckets<u32>>,
}

impl Table {
    /// None is a group, NaN equals NaN, and the two zeros are equal.
    pub fn group_by(&self, names: &[&str]) -> Result<Groups, Error> {
        let numbering = Numbering::of_columns(&self.keys(names, "group_by")?);
        let keys = self.select(names)?.subset(&numbering.first_rows);
        let members = OnceLock::new();
        Ok(Groups(Arc::new(Shared { table: self.clone(), keys, numbering, members })))
    }
}

impl Groups {
    /// How many groups there are.
    pub fn len(&self) -> usize {
        self.0.numbering.count()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The table that was grouped.
    pub fn table(&self) -> &Table {
        &self.0.table
    }

    /// The key columns, with a row for each group.
    pub fn keys(&self) -> &Table {
        &self.0.keys
    }

    /// The group of each row.
    pub fn numbers(&self) -> &[u32] {
        &self.0.numbering.numbers
    }

    /// Whether both put the same rows in the same groups.
    pub fn same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.numbers() == other.numbers()
    }

    /// The number of rows in each group, as a column `count`.
    pub fn sizes(&self) -> Column {
        Column::complete("count", Values::Int(self.0.numbering.sizes()), self.len())
    }

    /// The first rows of each group, one group after another.
    pub fn head(&self, rows: usize) -> Table {
        let heads = self.members().iter().flat_map(|members| members.iter().take(rows));
        self.table().gather(&heads.copied().collect::<Vec<_>>())
    }

    /// One group's rows. There are none past the last group.
    pub fn part(&self, group: usize) -> Table {
        self.table().gather(self.members().get(group))
    }

    /// Gives each row the value of its group.
    pub fn spread(&self, column: &Column) -> Result<Column, Error> {
        self.check_one_for_each(column)?;
        Ok(column.gather(self.numbers().iter().copied()))
    }

    /// The keys, and after them the given columns of one value for each group.
    pub fn summarize(&self, columns: &[Column]) -> Result<Table, Error> {
        columns.iter().try_for_each(|column| self.check_one_for_each(column))?;
        Table::new([self.keys().columns(), columns].concat())
    }

    fn check_one_for_each(&self, column: &Column) -> Result<(), Error> {
        if column.len() == self.len() {
            return Ok(());
        }
        Err(Error(format!(
            "{} has {} for {}, but needs one for each",
            quote_name(column.name()),
            counted(column.len(), "value"),
            counted(self.len(), "group")
        )))
    }

    fn members(&self) -> &Buckets<u32> {
        let rows = self.numbers().iter().copied().zip(0..);
        self.0.members.get_or_init(|| Buckets::arrange(self.len(), rows))
    }
}
