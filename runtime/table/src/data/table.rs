//! Columns of one length under distinct names.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use hashbrown::HashSet;

use super::cell::Cell;
use super::column::{Column, ColumnType, Row, RowIndices, Rows, Values};
use super::names;
use crate::error::{Error, counted, quote_name};
use crate::kernels::partitioned_gather::PartitionedGather;

/// The most that a file or a pivot may give.
pub const MOST_COLUMNS: usize = 100_000;

#[derive(Clone, Debug)]
pub struct Table {
    columns: Vec<Column>,
    order: RowOrder,
    /// What a row is called, if it is a named tuple, and else empty.
    row_name: &'static str,
}

/// A column's name and type.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Declaration {
    pub name: String,
    pub column_type: ColumnType,
}

/// Tells whether two tables have the same rows in the same order, without looking at them.
#[derive(Clone, Copy, Debug)]
struct RowOrder {
    /// Shared by all the tables that were chosen or sorted from one.
    source: u64,
    version: u64,
}

impl RowOrder {
    fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let number = NEXT.fetch_add(1, Ordering::Relaxed);
        Self { source: number, version: number }
    }

    fn changed(self) -> Self {
        Self { source: self.source, ..Self::new() }
    }
}

impl Table {
    pub fn new(columns: Vec<Column>) -> Result<Self, Error> {
        let mut names = HashSet::new();
        for column in &columns {
            if !names.insert(column.name()) {
                return Err(Error(format!("two columns are named {}", quote_name(column.name()))));
            }
            if column.len() != columns[0].len() {
                return Err(Error(format!(
                    "column {} has {}, but column {} has {}",
                    quote_name(column.name()),
                    counted(column.len(), "row"),
                    quote_name(columns[0].name()),
                    columns[0].len()
                )));
            }
        }
        drop(names);
        Ok(Self { columns, order: RowOrder::new(), row_name: "" })
    }

    /// Other columns for the same rows.
    pub fn with_columns(&self, columns: Vec<Column>) -> Result<Self, Error> {
        Ok(Self { order: self.order, ..Self::new(columns)? })
    }

    pub fn row_name(&self) -> &'static str {
        self.row_name
    }

    /// The name lasts through any choice or order of rows, but not of columns.
    pub fn with_row_name(self, row_name: &'static str) -> Self {
        Self { row_name, ..self }
    }

    /// Whether both tables come from one, and differ in which of its rows they have, or in what order.
    pub fn is_rearranged_from(&self, other: &Self) -> bool {
        self.order.source == other.order.source && self.order.version != other.order.version
    }

    #[inline]
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub fn schema(&self) -> Vec<Declaration> {
        let columns = self.columns().iter();
        columns
            .map(|own| Declaration { name: own.name().into(), column_type: own.column_type() })
            .collect()
    }

    #[inline]
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, Column::len)
    }

    /// The range is clamped to the rows that exist.
    pub fn slice(&self, rows: Range<usize>) -> Self {
        if rows.start == 0 && rows.end >= self.rows() {
            return self.clone();
        }
        let columns = self.columns.iter().map(|column| column.slice(rows.clone())).collect();
        Self { columns, order: self.order.changed(), ..*self }
    }

    /// The given rows in the given order. One past the end is none.
    pub fn take(&self, rows: &[usize]) -> Self {
        self.gather(rows)
    }

    pub(crate) fn gather<R: Row>(&self, rows: &[R]) -> Self {
        let is_worth_planning = self.columns.iter().any(PartitionedGather::<R>::suits);
        match is_worth_planning.then(|| PartitionedGather::plan(rows, self.rows())).flatten() {
            Some(gather) => self.pick(&gather),
            None => self.pick(&RowIndices::new(rows)),
        }
    }

    pub(crate) fn pick(&self, rows: &impl Rows) -> Self {
        let columns = self.columns.iter().map(|column| column.pick(rows)).collect();
        Self { columns, order: self.order.changed(), ..*self }
    }

    /// The same table, where a column that none of the names finds in any letter case is
    /// [pruned](Column::pruned).
    pub fn prune_except(&self, used: &[&str]) -> Self {
        let is_used = names::among(used);
        let keep = |column: &Column| match is_used(column.name()) {
            true => column.clone(),
            false => Column::pruned(column.name(), column.len()),
        };
        Self { columns: self.columns.iter().map(keep).collect(), ..*self }
    }

    /// The column of that name, or else the only one that has it in another letter case.
    pub fn column(&self, name: &str) -> Result<&Column, Error> {
        Ok(&self.columns[self.position(name)?])
    }

    /// Where [`Self::column`] finds the name.
    pub fn position(&self, name: &str) -> Result<usize, Error> {
        self.position_as(name, "this table")
    }

    /// `owner` is what the error calls this table.
    pub fn position_as(&self, name: &str, owner: &str) -> Result<usize, Error> {
        names::find(self.columns.iter().map(Column::name), name, owner)
    }

    /// Replaces the column of exactly that name where it stands, or else adds one.
    pub fn with(&self, column: Column) -> Result<Self, Error> {
        if !self.columns.is_empty() {
            let advice = crate::advice::for_length(&column, self.rows());
            column
                .check_length(&format!("column {}", quote_name(column.name())), self.rows())
                .map_err(|Error(cause)| Error(cause + advice))?;
        }
        let mut columns = self.columns.clone();
        match columns.iter_mut().find(|own| own.name() == column.name()) {
            Some(own) => *own = column,
            None => columns.push(column),
        }
        Ok(Self { columns, order: self.order, row_name: "" })
    }

    /// Takes one cell for each column, in order.
    pub fn push_row(&mut self, cells: &[Cell]) -> Result<(), Error> {
        if cells.len() != self.columns.len() {
            return Err(Error(format!(
                "this row has {}, but the table has {}",
                counted(cells.len(), "value"),
                counted(self.columns.len(), "column")
            )));
        }
        self.columns.iter_mut().zip(cells).for_each(|(column, &cell)| column.push(cell));
        Ok(())
    }

    /// It does nothing where there is no such cell.
    pub fn set_cell(&mut self, column: usize, row: usize, cell: Cell) {
        if let Some(column) = self.columns.get_mut(column) {
            column.set(row, cell);
        }
    }

    /// Writes the named columns to `out`, row after row. Bools become 0 and 1.
    pub fn to_matrix(&self, names: &[&str], out: &mut [f64]) -> Result<(), Error> {
        let (rows, width) = (self.rows(), names.len());
        if rows.checked_mul(width) != Some(out.len()) {
            let room = counted(out.len(), "element");
            return Err(Error(format!("{rows} by {width} cells do not make a matrix of {room}")));
        }
        for (position, name) in names.iter().enumerate() {
            let column = self.column(name)?;
            if column.column_type() != ColumnType::Text && column.none_count() > 0 {
                let row = column.cells().take_while(|cell| *cell != Cell::None).count();
                let name = quote_name(column.name());
                return Err(Error(format!(
                    "row {row} of column {name} is none, which a matrix cannot hold"
                )));
            }
            let slots = out.iter_mut().skip(position).step_by(width);
            match column.values() {
                Values::Int(values) => slots.zip(values).for_each(|(slot, &x)| *slot = x as f64),
                Values::Float(values) => slots.zip(values).for_each(|(slot, &x)| *slot = x),
                Values::Bool(values) => slots.zip(values).for_each(|(slot, &x)| *slot = x.into()),
                Values::Text(_) => return Err(column.not_numbers()),
                Values::Mixed(_) => {
                    for (slot, cell) in slots.zip(column.cells()) {
                        *slot = match cell {
                            Cell::Int(value) => value as f64,
                            Cell::Float(value) => value,
                            Cell::Bool(value) => value.into(),
                            _ => return Err(column.not_numbers()),
                        };
                    }
                }
            }
        }
        Ok(())
    }
}
