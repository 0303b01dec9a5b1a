//! The library's calls that make, choose from, stack, join and group tables.

use super::columns::{CellType, Column, sort_order, statistic};
use super::operators::order;
use super::table::Table;
use super::value::Value;
use super::{Refusal, Run, require};
use crate::generated::model::Step;

/// The arguments that a call passes by name.
pub type Options = [(&'static str, Value)];

#[derive(Clone, Debug, PartialEq)]
pub struct Groups {
    /// A row for each group.
    keys: Table,
    pub parts: Vec<Table>,
    /// Of the whole table, for a column's type when there are no groups.
    empty: Table,
}

/// A column's parts, after one without rows that has its type.
#[derive(Clone, Debug, PartialEq)]
pub struct GroupedColumn(Column, Vec<Column>);

pub fn make(function: &str, arguments: &[Value], options: &Options) -> Run<Value> {
    Ok(match (function, arguments) {
        ("fld", [cells, title]) => {
            Value::Column(Column::from_value(cells, 0)?.titled(title.text()))
        }
        ("table", []) => {
            let rows = options.iter().find_map(|(_, value)| match value {
                Value::Array(cells) | Value::Column(Column { cells, .. }) => Some(cells.len()),
                _ => None,
            });
            let rows = rows.ok_or(Refusal)?;
            let column =
                |(name, value): &(&str, _)| Ok(Column::from_value(value, rows)?.titled(name));
            Value::Table(Table::new(options.iter().map(column).collect::<Run<_>>()?)?)
        }
        ("tbl", [Value::Row(first), ..]) => {
            let mut table = Table::empty(first.cells.iter().map(|cell| cell.0.as_str()), false);
            for (position, argument) in arguments.iter().enumerate() {
                let Value::Row(row) = argument else { panic!("{argument:?} is not a row") };
                table.set_row(position, row)?;
            }
            require(table.columns.iter().all(|column| column.present().next().is_some()))?;
            Value::Table(table)
        }
        _ => {
            let columns = arguments.iter().map(|column| Column::from_value(column, 0));
            Value::Table(Table::new(columns.collect::<Run<_>>()?)?)
        }
    })
}

/// A library function whose first argument is a table.
pub fn call(function: &str, table: &Table, rest: &[Value], options: &Options) -> Run<Value> {
    let option = |name| options.iter().find(|option| option.0 == name).map(|option| &option.1);
    let (rows, all) = (table.rows(), 0..table.rows());
    let changed = match (function, rest) {
        ("len" | "rows", []) => return Ok(Value::Int(rows as i64)),
        ("cols", []) => return Ok(Value::Int(table.columns.len() as i64)),
        ("names", []) => {
            let name = |column: &Column| Value::Text(column.name().into());
            return Ok(Value::Array(table.columns.iter().map(name).collect()));
        }
        ("group_by", _) => return Groups::new(table, rest).map(Value::Groups),
        ("filter", [Value::Column(mask)]) => {
            require(mask.cells.len() == rows)?;
            table.take(all.filter(|&row| mask.cells[row] == Value::Bool(true)))
        }
        ("head", [count]) => table.take(all.take(count.int() as usize)),
        ("tail", [count]) => table.take(all.skip(rows.saturating_sub(count.int() as usize))),
        ("distinct", _) => {
            table.take(grouped_rows(&named(table, rest)?).iter().map(|rows| rows[0]))
        }
        ("drop_none", _) => {
            let keys = named(table, rest)?.columns;
            table.take(all.filter(|&row| keys.iter().all(|key| key.cells[row] != Value::None)))
        }
        ("sort_by", _) => {
            let (keys, mut rows) = (named(table, rest)?.columns, Vec::from_iter(all));
            let descending = option("descending") == Some(&Value::Bool(true));
            for key in keys.iter().rev() {
                rows.sort_by(|&one, &other| {
                    sort_order(&key.cells[one], &key.cells[other], descending)
                });
            }
            table.take(rows)
        }
        ("select", _) => named(table, rest)?,
        ("drop", [name]) => {
            let mut columns = table.columns.clone();
            columns.remove(table.position(name.text())?);
            Table::new(columns)?
        }
        ("rename", [old, new]) => {
            let (mut columns, own) = (table.columns.clone(), table.position(old.text())?);
            require(columns.iter().all(|column| column.name() != new.text()))?;
            columns[own].title = Some(new.text().into());
            Table::new(columns)?
        }
        ("with", []) => with(table, options)?,
        ("fill_none", [filler]) => {
            let fill = |column: &Column| match column.filled(filler) {
                Ok(filled) if filled.of == column.of => filled.titled(column.name()),
                _ => column.clone(),
            };
            Table { columns: table.columns.iter().map(fill).collect(), ..table.clone() }
        }
        ("concat", [Value::Table(other)]) => concat(table, other)?,
        ("join", [Value::Table(other), key]) => {
            join(table, other, key.text(), option("how").map_or("inner", Value::text))?
        }
        _ => panic!("`{function}` does not take a table and {rest:?}"),
    };
    Ok(Value::Table(changed))
}

/// The columns that these strings, or this one array of them, name. No names mean all.
fn named(table: &Table, names: &[Value]) -> Run<Table> {
    if names.is_empty() {
        return Ok(table.clone());
    }
    let names = names.iter().flat_map(Value::flattened);
    Table::new(names.map(|name| table.column(name.text()).cloned()).collect::<Run<_>>()?)
}

fn with(table: &Table, columns: &Options) -> Run<Table> {
    let mut table = Table::new(table.columns.clone())?;
    columns.iter().try_for_each(|(name, value)| table.put(name, value))?;
    Ok(table)
}

/// The positions of equal rows, in order of first appearance.
fn grouped_rows(keys: &Table) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for row in 0..keys.rows() {
        match groups.iter_mut().find(|group| keys.row(group[0]) == keys.row(row)) {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    groups
}

fn concat(upper: &Table, lower: &Table) -> Run<Table> {
    let mut columns: Vec<Column> = Vec::new();
    for first in upper.columns.iter().chain(&lower.columns) {
        if columns.iter().any(|column| column.title == first.title) {
            continue;
        }
        let [upper, lower] = [upper, lower].map(|table| {
            let own = table.columns.iter().find(|column| column.title == first.title);
            own.cloned().unwrap_or_else(|| first.take(vec![None; table.rows()]))
        });
        let of = upper.common_type(&lower)?;
        columns.push(Column::new(of, [upper.cells, lower.cells].concat())?.titled(first.name()));
    }
    Ok(Table { has_tuples: upper.has_tuples && lower.has_tuples, ..Table::new(columns)? })
}

fn join(left: &Table, right: &Table, key: &str, how: &str) -> Run<Table> {
    let (left_key, right_key) = (left.column(key)?, right.column(key)?);
    let mut pairs = Vec::new();
    for (row, cell) in left_key.cells.iter().enumerate() {
        let matches = (0..right.rows()).filter(|&other| are_equal(cell, &right_key.cells[other]));
        let matches: Vec<_> = matches.map(|other| (Some(row), Some(other))).collect();
        match (how, matches.is_empty()) {
            ("left" | "full" | "anti", true) | ("semi", false) => pairs.push((Some(row), None)),
            ("anti", false) => {}
            _ => pairs.extend(matches),
        }
    }
    if let "semi" | "anti" = how {
        return Ok(left.take(pairs.iter().filter_map(|pair| pair.0)));
    }
    let mut key_type = left_key.of;
    if let "right" | "full" = how {
        let is_unmatched = |&other: &usize| pairs.iter().all(|pair| pair.1 != Some(other));
        let unmatched: Vec<_> = (0..right.rows()).filter(is_unmatched).collect();
        pairs.extend(unmatched.into_iter().map(|other| (None, Some(other))));
        key_type = left_key.common_type(right_key)?;
    }
    let (lefts, rights): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    let mut columns: Vec<_> = left.columns.iter().map(|own| own.take(lefts.clone())).collect();
    let keys = left_key.take(lefts).cells.into_iter().zip(right_key.take(rights.clone()).cells);
    let keys = keys.map(|(own, other)| if own == Value::None { other } else { own });
    columns[left.position(key)?] = Column::new(key_type, keys)?.titled(left_key.name());
    for column in right.columns.iter().filter(|column| column.title != right_key.title) {
        let mut name = column.name().to_owned();
        while columns.iter().any(|taken| taken.name() == name) {
            name += "_right";
        }
        columns.push(column.take(rights.clone()).titled(&name));
    }
    Table::new(columns)
}

/// As keys: none matches nothing, and an int matches only a float of exactly its value.
fn are_equal(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::None, _) | (_, Value::None) => false,
        (Value::Long(int), Value::Float(float)) | (Value::Float(float), Value::Long(int)) => {
            float.0.fract() == 0.0 && float.0 as i128 == i128::from(*int)
        }
        _ => order(left, right).is_eq(),
    }
}

impl Groups {
    fn new(table: &Table, names: &[Value]) -> Run<Self> {
        let keys = named(table, names)?;
        let groups = grouped_rows(&keys);
        Ok(Self {
            keys: keys.take(groups.iter().map(|rows| rows[0])),
            parts: groups.into_iter().map(|rows| table.take(rows)).collect(),
            empty: table.take([]),
        })
    }

    pub fn part(&self, step: &Step<Value>) -> Run<Value> {
        let column = |table: &Table| Column::from_value(&table.part(step)?, 0);
        let parts = self.parts.iter().map(column).collect::<Run<_>>()?;
        Ok(Value::Grouped(GroupedColumn(column(&self.empty)?, parts)))
    }

    pub fn call(&self, function: &str, options: &Options) -> Run<Value> {
        let sizes = self.parts.iter().map(|part| Value::Long(part.rows() as i64));
        match function {
            "count" => Column::new(CellType::Int, sizes).map(Value::Column),
            "summarize" => with(&self.keys, options).map(Value::Table),
            _ => panic!("`{function}` does not take groups"),
        }
    }
}

impl GroupedColumn {
    pub fn statistic(&self, function: &str) -> Run<Value> {
        let cells = self.1.iter().map(|part| Ok(statistic(function, part)?.0));
        let of = statistic(function, &self.0)?.1;
        Column::new(of, cells.collect::<Run<Vec<_>>>()?).map(Value::Column)
    }
}
