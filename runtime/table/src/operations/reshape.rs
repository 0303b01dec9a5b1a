//! Stacking tables, and turning them between long and wide.

use std::iter::repeat_n;

use hashbrown::{HashMap, HashSet};

use crate::data::cell::Cell;
use crate::data::column::{Column, NO_ROW, TypeConflict, check_row_count};
use crate::data::table::{MOST_COLUMNS, Table};
use crate::error::{Error, counted, quote, quote_name};
use crate::kernels::keys::Numbering;
use crate::kernels::partition::Buckets;

impl Table {
    /// Stacks by name, with none for absent columns, which come in order of first appearance.
    pub fn concat(tables: &[&Self]) -> Result<Self, Error> {
        let lookups: Vec<HashMap<&str, &Column>> = (tables.iter())
            .map(|table| table.columns().iter().map(|column| (column.name(), column)).collect())
            .collect();
        let mut seen = HashSet::new();
        let every = tables.iter().flat_map(|table| table.columns());
        let columns = every.filter(|column| seen.insert(column.name())).map(|first| {
            let parts = tables.iter().zip(&lookups).map(|(table, lookup)| {
                let absent = || first.gather(repeat_n(usize::MAX, table.rows()));
                lookup.get(first.name()).map_or_else(absent, |&column| column.clone())
            });
            let parts: Vec<Column> = parts.collect();
            let column_type = Column::common_type(&parts).map_err(|TypeConflict(one, other)| {
                Error(format!(
                    "cannot stack column {}, which is {} in table {} but {} in table {}; convert \
                     one of them",
                    quote_name(first.name()),
                    parts[one].column_type(),
                    one + 1,
                    parts[other].column_type(),
                    other + 1
                ))
            })?;
            Ok(Column::stack(first.name(), column_type, &parts))
        });
        let name = tables.first().map_or("", |first| first.row_name());
        let is_shared = tables.iter().all(|table| table.row_name() == name);
        let stacked = Self::new(columns.collect::<Result<_, _>>()?)?;
        Ok(stacked.with_row_name(if is_shared { name } else { "" }))
    }

    /// Long to wide: a row for each index and a column for each name, in order of first appearance.
    pub fn pivot(&self, index: &[&str], names: &str, values: &str) -> Result<Self, Error> {
        let index = self.keys(index, "pivot")?;
        let (names, values) = (self.column(names)?, self.column(values)?);
        let rows = Numbering::of_columns(&index);
        let headings = Numbering::of_columns(std::slice::from_ref(names));
        if headings.count() + index.len() > MOST_COLUMNS
            || rows.count() * headings.count() >= NO_ROW as usize
        {
            return Err(Error(format!(
                "pivoting on {} would make {} of {}, which is too many",
                quote_name(names.name()),
                counted(headings.count(), "column"),
                counted(rows.count(), "row")
            )));
        }
        let mut columns = Self::new(index.clone())?.subset(&rows.first_rows).columns().to_vec();
        let members =
            Buckets::scatter_many(headings.count(), headings.numbers.into_iter().zip(0u32..));
        for members in members.iter() {
            let name = names.cell(members[0] as usize);
            let mut sources = vec![NO_ROW; rows.count()];
            for &row in members {
                let target = rows.numbers[row as usize] as usize;
                let earlier = std::mem::replace(&mut sources[target], row);
                if earlier != NO_ROW {
                    let pair = index.iter().chain([names]).map(|key| labelled(key, row as usize));
                    return Err(Error(format!(
                        "cannot pivot: rows {earlier} and {row} both have {}; summarize them first",
                        pair.collect::<Vec<_>>().join(" and ")
                    )));
                }
            }
            columns.push(values.gather(sources.into_iter()).renamed(&heading(name)));
        }
        Self::new(columns).map_err(|Error(cause)| Error(format!("cannot pivot: {cause}")))
    }

    /// Wide to long: the kept columns, `name` and `value`, for one other column after another.
    pub fn unpivot(&self, keep: &[&str]) -> Result<Self, Error> {
        let (kept, rest) = (self.select(keep)?, self.drop(keep)?);
        let (rest, rows) = (rest.columns(), self.rows());
        if let Some(own) = kept.columns().iter().find(|own| matches!(own.name(), "name" | "value"))
        {
            let name = quote_name(own.name());
            return Err(Error(format!(
                "`unpivot` makes a column {name}; rename the kept one first"
            )));
        }
        let value_type = Column::common_type(rest).map_err(|TypeConflict(one, other)| {
            Error(format!(
                "cannot unpivot {}, which is {}, together with {}, which is {}; keep or drop one",
                quote_name(rest[one].name()),
                rest[one].column_type(),
                quote_name(rest[other].name()),
                rest[other].column_type()
            ))
        })?;
        check_row_count(rows * rest.len())?;
        let sources: Vec<u32> = rest.iter().flat_map(|_| 0..rows as u32).collect();
        let labels: Vec<u32> = (0..rest.len() as u32).flat_map(|at| repeat_n(at, rows)).collect();
        let names = Column::from_texts("name", rest.iter().map(|column| Some(column.name())));
        let mut columns = kept.gather(&sources).columns().to_vec();
        columns
            .extend([names.gather(labels.into_iter()), Column::stack("value", value_type, rest)]);
        Self::new(columns)
    }
}

/// A cell as the name of a column.
fn heading(cell: Cell) -> String {
    match cell {
        Cell::None => "none".into(),
        Cell::Int(value) => value.to_string(),
        Cell::Float(value) => format!("{value:?}"),
        Cell::Bool(value) => value.to_string(),
        Cell::Text(text) => text.into(),
        Cell::Other(other) => other.text(),
    }
}

fn labelled(column: &Column, row: usize) -> String {
    let value = match column.cell(row) {
        Cell::Text(text) => quote(text),
        cell => heading(cell),
    };
    format!("{} = {value}", quote_name(column.name()))
}
