//! Grouping a table, and the statistics of its groups.

use quintet_abi::Aggregate;
use quintet_table::{Column, Groups, Statistic, Table};

use super::tables::relations::{columns_of, with_names};
use crate::heap::{Array, Borrowed, Shared, TableArgument, Text};
use crate::process::failure::{OrFail, fail};
use crate::support::{checked_index, checked_size};
use crate::value::Value;
use crate::value::handle::Handle;
use crate::value::map::Map;

type HandleArgument = Borrowed<Shared<Handle>>;

fn grouped(groups: &Groups, column: Column) -> Shared<Handle> {
    Shared::new(Handle::GroupedColumn(groups.clone(), column))
}

/// A cell for each row: of a column grouped in the same way, or of one with a value for each group.
fn per_row(groups: &Groups, cells: &Value) -> Column {
    if let Value::Handle(handle) = cells
        && !handle.groups().same_as(groups)
    {
        fail("these two columns are grouped in different ways");
    }
    let column = cells.clone().into_column();
    if column.len() == groups.table().rows() {
        Column::clone(&column)
    } else {
        groups.broadcast(&column).or_fail()
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_group_by(table: TableArgument, names: Borrowed<Array>) -> Shared<Handle> {
    Shared::new(Handle::Groups(with_names(&names, |names| table.group_by(names))))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_group_count(groups: HandleArgument) -> i64 {
    groups.groups().len() as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_group_sizes(groups: HandleArgument) -> Shared<Column> {
    Shared::new(groups.groups().sizes())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_group(groups: HandleArgument, index: i64) -> Shared<Table> {
    let groups = groups.groups();
    Shared::new(groups.part(checked_index(index, groups.len(), "groups")))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_group_heads(groups: HandleArgument, rows: i64) -> Shared<Table> {
    Shared::new(groups.groups().head(checked_size(rows)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_grouped_column(
    groups: HandleArgument,
    name: Borrowed<Text>,
) -> Shared<Handle> {
    let groups = groups.groups();
    grouped(groups, groups.table().column(&name).or_fail().clone())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_per_row(model: HandleArgument, cells: &Value) -> Shared<Column> {
    Shared::new(per_row(model.groups(), cells))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_regrouped(model: HandleArgument, cells: &Value) -> Shared<Handle> {
    grouped(model.groups(), per_row(model.groups(), cells))
}

/// The cells of a grouped column, which must have these groups.
fn cells_in(groups: &Groups, cells: &HandleArgument) -> Column {
    per_row(groups, &Value::Handle(Shared::clone(cells)))
}

fn of_each_group(cells: &HandleArgument, statistic: Statistic) -> Shared<Column> {
    let groups = cells.groups();
    Shared::new(groups.aggregate(&cells_in(groups, cells), statistic).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_aggregate(cells: HandleArgument, aggregate: Aggregate) -> Shared<Column> {
    let statistic = match aggregate {
        Aggregate::Count => Statistic::Count,
        Aggregate::Sum => Statistic::Sum,
        Aggregate::Mean => Statistic::Mean,
        Aggregate::Median => Statistic::Median,
        Aggregate::Mode => Statistic::Mode,
        Aggregate::Min => Statistic::Min,
        Aggregate::Max => Statistic::Max,
        Aggregate::Argmin => Statistic::Argmin,
        Aggregate::Argmax => Statistic::Argmax,
        Aggregate::Variance => Statistic::Variance,
        Aggregate::Stddev => Statistic::Stddev,
        Aggregate::Any => Statistic::Any,
        Aggregate::All => Statistic::All,
    };
    of_each_group(&cells, statistic)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_group_quantile(cells: HandleArgument, share: f64) -> Shared<Column> {
    of_each_group(&cells, Statistic::Quantile(share))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_group_covariance(
    left: HandleArgument,
    right: HandleArgument,
) -> Shared<Column> {
    let groups = left.groups();
    Shared::new(groups.covariance(&cells_in(groups, &left), &cells_in(groups, &right)).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_group_correlation(
    left: HandleArgument,
    right: HandleArgument,
) -> Shared<Column> {
    let groups = left.groups();
    Shared::new(groups.correlation(&cells_in(groups, &left), &cells_in(groups, &right)).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_summarize(
    groups: HandleArgument,
    columns: Borrowed<Shared<Map>>,
) -> Shared<Table> {
    let groups = groups.groups();
    Shared::new(groups.summarize(&columns_of(&columns, groups.len())).or_fail())
}
