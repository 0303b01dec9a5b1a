//! Grouping a table, and the statistics of its groups.

use quintet_table::{Column, Groups, Statistic, Table};

use super::relations::{columns_of, with_names};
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

#[unsafe(no_mangle)]
pub extern "C" fn quintet_aggregate(
    cells: HandleArgument,
    name: Borrowed<Text>,
    share: f64,
) -> Shared<Column> {
    let statistic = match &**name {
        "count" => Statistic::Count,
        "sum" => Statistic::Sum,
        "mean" => Statistic::Mean,
        "median" => Statistic::Median,
        "mode" => Statistic::Mode,
        "min" => Statistic::Min,
        "max" => Statistic::Max,
        "argmin" => Statistic::Argmin,
        "argmax" => Statistic::Argmax,
        "variance" => Statistic::Variance,
        "stddev" => Statistic::Stddev,
        "any" => Statistic::Any,
        "all" => Statistic::All,
        _ => Statistic::Quantile(share),
    };
    let column = per_row(cells.groups(), &Value::Handle(Shared::clone(&cells)));
    Shared::new(cells.groups().aggregate(&column, statistic).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_aggregate_pairs(
    left: HandleArgument,
    right: HandleArgument,
    is_scaled: bool,
) -> Shared<Column> {
    let groups = left.groups();
    let [left, right] =
        [&left, &right].map(|cells| per_row(groups, &Value::Handle(Shared::clone(cells))));
    Shared::new(
        if is_scaled {
            groups.correlation(&left, &right)
        } else {
            groups.covariance(&left, &right)
        }
        .or_fail(),
    )
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_summarize(
    groups: HandleArgument,
    columns: Borrowed<Shared<Map>>,
) -> Shared<Table> {
    let groups = groups.groups();
    Shared::new(groups.summarize(&columns_of(&columns, groups.len())).or_fail())
}
