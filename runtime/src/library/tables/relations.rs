//! The calls that make a table from tables: choosing, ordering, joining and reshaping.

use std::hash::BuildHasher;

use hashbrown::HashMap;
use quintet_table::{Column, ColumnType, Error, JoinKind, Table};

use super::{column_for, store_row};
use crate::heap::{Array, Borrowed, Shared, TABLE, TableArgument, Text};
use crate::library::rounding::note_rounding;
use crate::library::texts_of;
use crate::process::failure::{OrFail, fail};
use crate::support::checked_size;
use crate::value::Value;
use crate::value::map::Map;

type Columns = Borrowed<Shared<Map>>;

pub fn with_names<T>(names: &Array, action: impl FnOnce(&[&str]) -> Result<T, Error>) -> T {
    action(&texts_of(names).iter().map(AsRef::as_ref).collect::<Vec<_>>()).or_fail()
}

fn listed_names(option: &Value) -> Array {
    let names = option.one_or_several();
    Array::from_values(&crate::heap::TEXT, &[names.len()], names)
}

/// Named arguments as columns. A single value fills `rows` of them.
pub fn columns_of(named: &Map, rows: usize) -> Vec<Column> {
    named
        .entries()
        .map(|(name, cells)| column_for(&name.clone().into_text(), cells, rows))
        .collect()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_table(columns: Columns) -> Shared<Table> {
    let rows = columns.entries().find_map(|(_, cells)| cells.element_count());
    Shared::new(Table::new(columns_of(&columns, rows.unwrap_or(1))).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_titled(cells: &Value, title: Borrowed<Text>) -> Shared<Column> {
    Shared::new(cells.clone().into_column().renamed(&title))
}

/// Of columns side by side, or of records and tables one under another.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_table_of_parts(parts: Borrowed<Array>) -> Shared<Table> {
    let spread = |part: Value| {
        part.as_array().map_or_else(|| vec![part.clone()], |array| array.values().collect())
    };
    let parts: Vec<Value> = parts.values().flat_map(spread).collect();
    if parts.iter().all(|part| matches!(part, Value::Column(_))) {
        return Shared::new(
            Table::new(parts.into_iter().map(|part| Column::clone(&part.into_column())).collect())
                .or_fail(),
        );
    }
    let mut rows = Vec::new();
    for part in parts {
        match &part {
            Value::Record(_) => rows.push(part),
            Value::Table(table) => {
                rows.extend((0..table.rows()).map(|row| super::row_of(table, row)))
            }
            _ => part.unfit("all fields, or all records, for a table"),
        }
    }
    let mut names = indexmap::IndexSet::new();
    for row in &rows {
        names.extend(row.clone().into_record().fields.iter().map(|(name, _)| name.clone()));
    }
    let empty = Table::new(names.iter().map(|name| Column::empty(name, ColumnType::Int)).collect())
        .or_fail();
    rows.iter().fold(Shared::new(empty), |table, row| store_row(table, None, row))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_select(table: TableArgument, names: Borrowed<Array>) -> Shared<Table> {
    Shared::new(with_names(&names, |names| table.select(names)))
}

/// The table without the cells of the columns that the program will not use.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_prune_columns(
    table: TableArgument,
    used: Borrowed<Array>,
) -> Shared<Table> {
    /// Copying this few rows costs less than looking up the names.
    const FEW_ROWS: usize = 256;
    if table.rows() < FEW_ROWS {
        return Shared::clone(&table);
    }
    Shared::new(with_names(&used, |used| Ok(table.prune_except(used))))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_drop(table: TableArgument, names: Borrowed<Array>) -> Shared<Table> {
    Shared::new(with_names(&names, |names| Table::drop(&table, names)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_rename(
    table: TableArgument,
    old: Borrowed<Text>,
    new: Borrowed<Text>,
) -> Shared<Table> {
    Shared::new(table.rename(&old, &new).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with(table: TableArgument, columns: Columns) -> Shared<Table> {
    let with = |table: Table, column| table.with(column).or_fail();
    Shared::new(columns_of(&columns, table.rows()).into_iter().fold(Table::clone(&table), with))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_filter_rows(table: TableArgument, mask: &Value) -> Shared<Table> {
    Shared::new(table.filter(&mask.clone().into_column()).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_head(table: TableArgument, rows: i64) -> Shared<Table> {
    Shared::new(table.head(checked_size(rows)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_tail(table: TableArgument, rows: i64) -> Shared<Table> {
    Shared::new(table.tail(checked_size(rows)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_distinct(table: TableArgument, names: Borrowed<Array>) -> Shared<Table> {
    Shared::new(with_names(&names, |names| table.distinct(names)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_drop_none(table: TableArgument, names: Borrowed<Array>) -> Shared<Table> {
    Shared::new(with_names(&names, |names| table.drop_none(names)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_sample(table: TableArgument, rows: i64, seed: &Value) -> Shared<Table> {
    let seed = if seed.is_none() {
        std::hash::RandomState::new().hash_one(())
    } else {
        seed.to_long() as u64
    };
    Shared::new(table.sample(checked_size(rows), seed).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_sort_by(
    table: TableArgument,
    names: Borrowed<Array>,
    descending: &Value,
) -> Shared<Table> {
    // DCL's truths are ints.
    let truth = |value: &Value| {
        if let Value::Long(number) = value { *number != 0 } else { value.to_bool() }
    };
    let descending: Vec<bool> = descending.one_or_several().iter().map(truth).collect();
    Shared::new(with_names(&names, |names| table.sort_by(names, &descending)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_join_tables(
    left: TableArgument,
    right: TableArgument,
    names: Borrowed<Array>,
    how: Borrowed<Text>,
    right_on: &Value,
) -> Shared<Table> {
    let kind = how.parse().or_fail();
    let join = |names: &[&str]| {
        Ok(with_names(&listed_names(right_on), |right_on| {
            let joined = left.join(&right, names, right_on, kind)?;
            // Only these take a key from either side.
            if let JoinKind::Right | JoinKind::Full = kind {
                for (own, other) in
                    names.iter().zip(if right_on.is_empty() { names } else { right_on })
                {
                    let key = left.column(own)?;
                    note_rounding(joined.column(key.name())?, [key, right.column(other)?]);
                }
            }
            Ok(joined)
        }))
    };
    Shared::new(with_names(&names, join))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_concat_tables(tables: Borrowed<Array>) -> Shared<Table> {
    let tables: Vec<_> = tables.values().map(Value::into_table).collect();
    let stacked = Table::concat(&tables.iter().map(|table| &**table).collect::<Vec<_>>()).or_fail();
    let mut ints: HashMap<&str, Vec<&Column>> = HashMap::new();
    for column in tables.iter().flat_map(|table| table.columns()) {
        if column.column_type() == ColumnType::Int {
            ints.entry(column.name()).or_default().push(column);
        }
    }
    for column in stacked.columns() {
        note_rounding(column, ints.remove(column.name()).unwrap_or_default());
    }
    Shared::new(stacked)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_split_table(table: TableArgument, rows: i64) -> Array {
    let parts = table.split(rows).or_fail();
    Array::from_values(
        &TABLE,
        &[parts.len()],
        parts.into_iter().map(|part| Value::Table(Shared::new(part))),
    )
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_pivot(
    table: TableArgument,
    index: &Value,
    names: Borrowed<Text>,
    values: Borrowed<Text>,
) -> Shared<Table> {
    Shared::new(with_names(&listed_names(index), |index| table.pivot(index, &names, &values)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_unpivot(table: TableArgument, keep: Borrowed<Array>) -> Shared<Table> {
    Shared::new(with_names(&keep, |keep| {
        let long = table.unpivot(keep)?;
        note_rounding(long.column("value")?, Table::drop(&table, keep)?.columns());
        Ok(long)
    }))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_validate(table: TableArgument, rules: Columns) -> Shared<Table> {
    if let Some((name, rule)) =
        rules.entries().find(|(_, rule)| matches!(rule, Value::Bool(_) | Value::Long(_)))
    {
        let (name, rule) = (name.clone().into_text(), rule.describe());
        fail(format_args!(
            "the rule `{}` must be a mask with a bool for each row, but is {rule}",
            &*name
        ));
    }
    Shared::new(table.validate(&columns_of(&rules, table.rows())).or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_is_unique(cells: &Value) -> Shared<Column> {
    Shared::new(cells.clone().into_column().is_unique().or_fail())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_describe(table: TableArgument) -> Shared<Table> {
    Shared::new(table.describe().or_fail())
}
