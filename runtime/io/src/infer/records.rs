//! Types the cells that another format has already split, by the rules of delimited text.

use hashbrown::HashMap;
use quintet_table::messages::quote_name;
use quintet_table::parse::{Mark, trim};
use quintet_table::{ColumnType, Error, MOST_COLUMNS, Table};

use super::builder::Builder;
use super::columns::{blank_evidence, check_padding, describe_mismatch, plan, wanted};
use super::decimal::{self, DecimalConvention};
use super::field::{self, Field};
use super::header::{Row, Sample};
use crate::report::Report;
use crate::{LARGEST_CELL, ReadOptions};

/// What a format's own syntax says about a cell's type.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TypeHint {
    /// The type is inferred from the column's cells.
    Unknown,
    /// It is text. A column of only such cells stays text, even if they look like numbers.
    Text,
    /// It is a number, with a decimal point if any.
    Number,
    /// It is none.
    None,
}

struct Slot {
    row: usize,
    place: usize,
    /// Where its text ends in `Stored::text`.
    end: usize,
    hint: TypeHint,
}

/// One column. It stores only the cells that exist, so that sparse records take no more memory than
/// their file.
#[derive(Default)]
struct Stored {
    text: String,
    slots: Vec<Slot>,
}

impl Stored {
    fn cells<'a>(&'a self, missing: &[String]) -> impl Iterator<Item = (&'a Slot, Field<'a>)> {
        let mut start = 0;
        self.slots.iter().filter_map(move |slot| {
            let text = &self.text[std::mem::replace(&mut start, slot.end)..slot.end];
            let is_none = slot.hint == TypeHint::None
                || missing.iter().any(|marker| trim(marker) == trim(text));
            // Only the empty string is marked as quoted, which keeps it from being none. In other
            // text, that mark would turn `""` into `"`.
            (!is_none)
                .then_some((slot, Field { text, line: slot.place, is_quoted: text.is_empty() }))
        })
    }
}

/// Rows that are being collected. A column is added when its name is first met.
#[derive(Default)]
pub struct Records {
    names: Vec<String>,
    positions: HashMap<String, usize>,
    columns: Vec<Stored>,
    rows: usize,
}

impl Records {
    /// With a column for each name, where absent and repeated ones are made distinct.
    pub fn with_header(header: &[String]) -> Self {
        let names = crate::infer::names::complete(header);
        let positions = names.iter().cloned().zip(0..).collect();
        let columns = names.iter().map(|_| Stored::default()).collect();
        Self { names, positions, columns, rows: 0 }
    }

    /// The position of a column, which is added if it is new. The caller adds the file and line to
    /// an error.
    pub fn column(&mut self, name: &str) -> Result<usize, String> {
        if let Some(&position) = self.positions.get(name) {
            return Ok(position);
        }
        if self.names.len() == MOST_COLUMNS {
            return Err("the records are over the limit of 100,000 columns".into());
        }
        self.positions.insert(name.into(), self.names.len());
        self.names.push(name.into());
        self.columns.push(Stored::default());
        Ok(self.names.len() - 1)
    }

    /// Sets a cell of the current row. `place` is its line or row in the file. The caller adds the
    /// file and place to an error.
    pub fn set(
        &mut self,
        column: usize,
        text: &str,
        hint: TypeHint,
        place: usize,
    ) -> Result<(), String> {
        let Some(stored) = self.columns.get_mut(column) else {
            return Err("this cell is in no column".into());
        };
        let name = || quote_name(&self.names[column]);
        if stored.slots.last().is_some_and(|slot| slot.row == self.rows) {
            return Err(format!("this record has {} twice", name()));
        }
        if text.len() > LARGEST_CELL {
            return Err(format!("the cell in column {} is over the limit of 64 MiB", name()));
        }
        stored.text.push_str(text);
        stored.slots.push(Slot { row: self.rows, place, end: stored.text.len(), hint });
        Ok(())
    }

    pub fn end_row(&mut self) {
        self.rows += 1;
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Leaves out a column without moving the others' numbered names. Nothing may be set after.
    pub fn retain_columns(&mut self, is_kept: &[bool]) {
        let (mut for_names, mut for_columns) = (is_kept.iter(), is_kept.iter());
        self.names.retain(|_| for_names.next() != Some(&false));
        self.columns.retain(|_| for_columns.next() != Some(&false));
    }

    /// Of the options, `schema`, `missing` and `decimal` count here.
    pub fn into_table(
        mut self,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<Table, Error> {
        let given_mark = options.decimal.as_deref().map(decimal::parse).transpose()?;
        let missing = options.missing.as_deref().unwrap_or_default();
        if let Some(schema) =
            options.schema.as_deref().filter(|_| self.names.is_empty() && self.rows == 0)
        {
            // With no records there are no names to check, so the schema gives the columns.
            let declared = crate::schema::parse_schema(schema)?.into_iter();
            self = Self::with_header(&declared.map(|column| column.name).collect::<Vec<_>>());
        }
        let wanted = wanted(&self.names, options, report)?;
        let cells = self.columns.iter().map(|stored| stored.slots.len()).sum();
        check_padding(self.rows, wanted.len(), cells, report).map_err(|_| {
            report.error("the records have almost no names in common, so they make no table")
        })?;
        let mut evidence = blank_evidence(self.columns.len(), &wanted);
        for (stored, evidence) in self.columns.iter().zip(&mut evidence) {
            stored.cells(missing).for_each(|(_, field)| evidence.observe(field.text, field.line));
        }
        let mut convention = DecimalConvention::new(given_mark, b',', &evidence);
        let mut certain = DecimalConvention::new(Some(Mark::Point), b',', &[]);
        let mut columns = Vec::new();
        for mut column in wanted {
            let stored = std::mem::take(&mut self.columns[column.position]);
            let evidence = std::mem::take(&mut evidence[column.position]);
            let mut hints = stored.cells(missing).map(|(slot, _)| slot.hint).peekable();
            if hints.peek().is_some() && hints.all(|own| own == TypeHint::Text) {
                column.declared.get_or_insert(ColumnType::Text);
            }
            let has_point = stored
                .cells(missing)
                .any(|(slot, field)| slot.hint == TypeHint::Number && field.text.contains('.'));
            let convention = if has_point { &mut certain } else { &mut convention };
            let mut builder = Builder::new(plan(column, evidence, convention, report), self.rows);
            let mut cells = stored.cells(missing).peekable();
            for row in 0..self.rows {
                let cell = cells.next_if(|(slot, _)| slot.row == row);
                let field = cell.map(|(_, field)| field).unwrap_or_default();
                if !builder.push(field) {
                    return Err(
                        report.error_at(field.line, &describe_mismatch(&builder.plan, &field))
                    );
                }
            }
            columns.push(builder.finish());
        }
        convention.report(report);
        Table::new(columns)
    }
}

/// Which of a sheet's first rows is the header. Each comes with its number, and none is blank.
pub fn find_header(rows: &[(usize, Vec<&str>)]) -> usize {
    let rows = rows.iter().map(|&(line, ref cells)| Row {
        line,
        rest: "",
        fields: cells.iter().map(|text| Field { text, line, is_quoted: false }).collect(),
    });
    Sample { rows: rows.collect(), has_too_many_columns: false }.header()
}

/// Whether a cell could be a column's name, being no number, bool or marker of none.
pub fn is_word(text: &str) -> bool {
    field::is_word(&Field { text, line: 0, is_quoted: false })
}
