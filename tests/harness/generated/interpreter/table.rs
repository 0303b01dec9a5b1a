//! A table as plain data: its parts, how they are replaced, and how it prints.

use super::columns::{CellType, Column};
use super::parts::{position, span};
use super::value::Value;
use super::{Refusal, Run, require};
use crate::generated::language::Language;
use crate::generated::model::Step;

/// So that joining and stacking in a loop cannot exhaust memory.
const MOST_ROWS: usize = 20;

#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub columns: Vec<Column>,
    /// Whether its rows are DaMPL's named tuples.
    pub has_tuples: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub cells: Vec<(String, Value)>,
    pub is_tuple: bool,
}

/// A name in another letter case is found if only one column matches it.
fn find<'a>(names: impl Iterator<Item = &'a str>, wanted: &str) -> Option<usize> {
    let alike: Vec<_> =
        names.enumerate().filter(|(_, name)| name.eq_ignore_ascii_case(wanted)).collect();
    let exact = alike.iter().find(|(_, name)| *name == wanted);
    exact.or(alike.first().filter(|_| alike.len() == 1)).map(|(position, _)| *position)
}

fn title(step: &Step<Value>) -> Option<&str> {
    match step {
        Step::Title(title) => Some(title),
        Step::Index(Value::Text(title)) => Some(title),
        _ => None,
    }
}

impl Row {
    pub fn part(&self, step: &Step<Value>) -> Run<Value> {
        let names = self.cells.iter().map(|(name, _)| name.as_str());
        let position = find(names, title(step).expect("a row's parts have names"));
        Ok(self.cells[position.ok_or(Refusal)?].1.clone())
    }
}

impl Table {
    pub fn new(columns: Vec<Column>) -> Run<Self> {
        for (position, column) in columns.iter().enumerate() {
            let is_new = columns[..position].iter().all(|other| other.title != column.title);
            require(column.title.is_some() && is_new)?;
            require(column.cells.len() == columns[0].cells.len().min(MOST_ROWS))?;
        }
        Ok(Self { columns, has_tuples: false })
    }

    /// Its columns take the types of their first values.
    pub fn empty<'a>(names: impl Iterator<Item = &'a str>, has_tuples: bool) -> Self {
        let column = |name| Column { title: None, of: CellType::Int, cells: vec![] }.titled(name);
        Self { columns: names.map(column).collect(), has_tuples }
    }

    pub fn rows(&self) -> usize {
        self.columns[0].cells.len()
    }

    pub fn position(&self, name: &str) -> Run<usize> {
        find(self.columns.iter().map(Column::name), name).ok_or(Refusal)
    }

    pub fn column(&self, name: &str) -> Run<&Column> {
        Ok(&self.columns[self.position(name)?])
    }

    pub fn row(&self, row: usize) -> Value {
        let cell = |column: &Column| (column.name().into(), column.cells[row].clone());
        Value::Row(Row {
            cells: self.columns.iter().map(cell).collect(),
            is_tuple: self.has_tuples,
        })
    }

    pub fn take(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let rows: Vec<_> = rows.into_iter().map(Some).collect();
        let columns = self.columns.iter().map(|column| column.take(rows.clone())).collect();
        Self { columns, has_tuples: self.has_tuples }
    }

    pub fn part(&self, step: &Step<Value>) -> Run<Value> {
        Ok(match (title(step), step) {
            (Some(title), _) => Value::Column(self.column(title)?.clone()),
            (_, Step::Index(row)) => self.row(position(row, self.rows())?),
            (_, Step::Slice(start, end)) => Value::Table(self.take(span(start, end, self.rows())?)),
            _ => panic!("a table has no such part"),
        })
    }

    /// Replaces the column of exactly this name where it stands, or adds one.
    pub fn put(&mut self, name: &str, value: &Value) -> Run<()> {
        let column = Column::from_value(value, self.rows())?;
        require(column.cells.len() == self.rows())?;
        match self.columns.iter_mut().find(|own| own.name() == name) {
            Some(own) => *own = column.titled(name),
            None => self.columns.push(column.titled(name)),
        }
        Ok(())
    }

    /// Replaces a row, or adds the one just past the end.
    pub fn set_row(&mut self, position: usize, row: &Row) -> Run<()> {
        require(position < MOST_ROWS)?;
        let mut columns = self.columns.iter_mut();
        columns.try_for_each(|column| {
            column.set(position, row.part(&Step::Index(Value::Text(column.name().into())))?)
        })
    }

    pub fn store(&mut self, steps: &[Step<Value>], value: Value) -> Run<()> {
        let (name, rows) = (steps.iter().find_map(title), self.rows());
        let (Some(name), [first, second]) = (name, steps) else {
            return match (name, &steps[0], &value) {
                (Some(name), ..) => self.put(name, &value),
                (_, Step::Index(index), Value::Row(row)) => {
                    self.set_row(position(index, rows)?, row)
                }
                _ => panic!("a table has no such part"),
            };
        };
        let own = self.position(name)?;
        let column = &mut self.columns[own];
        match if title(first).is_some() { second } else { first } {
            Step::Index(index) => column.set(position(index, rows)?, value),
            Step::Slice(start, end) => {
                let span = span(start, end, rows)?;
                let given = Column::from_value(&value, span.len())?;
                // Whether no values, or a type that none of them has, change a column is left open.
                let has_values = given.present().next().is_some();
                require(given.cells.len() == span.len() && has_values)?;
                require(column.present().next().is_some())?;
                let mut cells = column.cells.clone();
                cells.splice(span, given.cells);
                *column = Column::new(column.of.with(given.of)?, cells)?.titled(column.name());
                Ok(())
            }
            _ => panic!("a column has no such part"),
        }
    }

    /// As it prints to a file, without the last line break.
    pub fn printed(&self, language: Language) -> String {
        let mut lines = vec![String::new(); self.rows() + 2];
        for column in &self.columns {
            let mut texts = vec![column.name().to_owned(), column.of.spelled().into()];
            texts.extend(column.cells.iter().map(|cell| cell.printed(language, "")));
            let widest = texts.iter().map(|text| width(text)).max().unwrap_or(0);
            for (line, text) in lines.iter_mut().zip(texts) {
                let padding = " ".repeat(widest - width(&text));
                *line += &if column.of.is_number() { padding + &text } else { text + &padding };
                *line += "  ";
            }
        }
        lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
    }
}

/// The only wide characters in generated text are ideographs.
fn width(text: &str) -> usize {
    text.chars().map(|letter| if ('\u{4e00}'..='\u{9fff}').contains(&letter) { 2 } else { 1 }).sum()
}
