//! A table's rows in groups.

mod aggregate;
mod extremes;
mod moments;
mod passes;
mod totals;
mod variance;

use std::sync::{Arc, OnceLock};

use crate::data::column::{Column, Rows, Values};
use crate::data::table::Table;
use crate::error::{Error, counted, quote_name};
use crate::kernels::keys::Grouping;
use crate::kernels::morsels::{batches, mapped};
use crate::kernels::partition::Buckets;

pub use aggregate::Statistic;

/// Groups are numbered in order of first appearance. Clones share everything.
#[derive(Clone)]
pub struct Groups(Arc<Shared>);

struct Shared {
    table: Table,
    keys: Table,
    grouping: Grouping,
    sizes: OnceLock<Vec<u32>>,
    /// The group of each row and the rows of each group. They are computed at first need, since
    /// most statistics need neither.
    numbers: OnceLock<Vec<u32>>,
    members: OnceLock<Buckets<u32>>,
}

impl Table {
    /// None is a group, NaN equals NaN, and the two zeros are equal.
    pub fn group_by(&self, names: &[&str]) -> Result<Groups, Error> {
        let grouping = Grouping::new(&self.keys(names, "group_by")?);
        Ok(Groups(Arc::new(Shared {
            table: self.clone(),
            keys: self.select(names)?.subset(&grouping.first_rows),
            grouping,
            sizes: OnceLock::new(),
            numbers: OnceLock::new(),
            members: OnceLock::new(),
        })))
    }
}

impl Groups {
    /// How many groups there are.
    pub fn len(&self) -> usize {
        self.0.grouping.first_rows.len()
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
        let grouping = &self.0.grouping;
        grouping
            .numbers()
            .unwrap_or_else(|| self.0.numbers.get_or_init(|| grouping.map(|group| group as u32)))
    }

    /// Whether both put the same rows in the same groups.
    pub fn same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.numbers() == other.numbers()
    }

    /// The number of rows in each group, as a column `count`.
    pub fn sizes(&self) -> Column {
        Column::complete("count", Values::Int(mapped(self.row_counts(), i64::from)), self.len())
    }

    /// The first rows of each group, one group after another.
    pub fn head(&self, rows: usize) -> Table {
        let grouping = &self.0.grouping;
        // For each slot, the places in the result that are still to be filled.
        let (mut places, mut total) = (vec![0..0; grouping.slot_count], 0);
        for (group, &size) in self.row_counts().iter().enumerate() {
            let start = total;
            total += rows.min(size as usize) as u32;
            places[grouping.slot_of(group)] = start..total;
        }
        let (mut heads, mut buffer) = (vec![0u32; total as usize], Vec::new());
        for batch in batches(0..grouping.rows) {
            if total == 0 {
                break;
            }
            for (&slot, row) in grouping.slots(batch.clone(), &mut buffer).iter().zip(batch) {
                if let Some(place) = places.get_mut(slot as usize).and_then(Iterator::next) {
                    heads[place as usize] = row as u32;
                    total -= 1;
                }
            }
        }
        self.table().gather(&heads)
    }

    /// One group's rows. There are none past the last group.
    pub fn part(&self, group: usize) -> Table {
        self.table().gather(self.members().get(group))
    }

    /// Gives each row the value of its group.
    pub fn broadcast(&self, column: &Column) -> Result<Column, Error> {
        self.check_one_for_each(column)?;
        Ok(column.pick(&self.0.grouping))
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

    fn row_counts(&self) -> &[u32] {
        self.0.sizes.get_or_init(|| self.count_rows(None))
    }

    fn members(&self) -> &Buckets<u32> {
        let rows = self.numbers().iter().copied().zip(0..);
        self.0.members.get_or_init(|| Buckets::scatter_many(self.len(), rows))
    }
}
