//! The text of a DAVE file as a table, with every cell checked.

use std::borrow::Cow;

use quintet_table::builders::TextsBuilder;
use quintet_table::messages::{counted, escape_controls, quote, quote_name};
use quintet_table::parse::{Mark, Numeral, parse_bool};
use quintet_table::{Bitmap, Column, Declaration, Error, Table};

use super::{CLOSING, OPENING};
use crate::buffer::Buffer;
use crate::{LARGEST_CELL, quoting, schema};

/// `path` is only for messages. Fields and records come in the order asked for, and `None` asks for
/// all. The whole file is checked either way.
pub fn from_dave(
    text: &str,
    path: &str,
    fields: Option<&[&str]>,
    records: Option<&[i64]>,
) -> Result<Table, Error> {
    let file = escape_controls(path);
    let columns =
        parse(text).map_err(|(line, cause)| Error(format!("{file}, line {line}: {cause}")))?;
    let mut table = Table::new(columns)?;
    let rows = table.rows();
    if let Some(fields) = fields {
        for field in fields {
            table.position_as(field, &file)?;
        }
        table = table.select(fields)?;
    }
    let Some(records) = records else { return Ok(table) };
    let checked = records.iter().map(|&record| {
        usize::try_from(record).ok().filter(|&row| row < rows).ok_or_else(|| {
            Error(format!("{file} has no record {record}; it has {}", counted(rows, "record")))
        })
    });
    Ok(table.take(&checked.collect::<Result<Vec<_>, _>>()?))
}

/// An error is a line number and a cause.
fn parse(text: &str) -> Result<Vec<Column>, (usize, String)> {
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    let lines = text.trim_start_matches('\u{feff}').split(line_end).map(str::trim).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty());
    let (first, mut last_number) = lines.next().unwrap_or(("", 1));
    if first != OPENING {
        let found =
            if first.is_empty() { "is empty".into() } else { format!("has {}", quote(first)) };
        return Err((last_number, format!("a DAVE file starts with {OPENING}, but this {found}")));
    }
    let mut fields: Option<Vec<Field>> = None;
    while let Some((line, number)) = lines.next() {
        last_number = number;
        if line == CLOSING {
            return match lines.next() {
                Some((line, number)) => Err((number, format!("{} follows {CLOSING}", quote(line)))),
                None => Ok(fields.into_iter().flatten().map(Field::finish).collect()),
            };
        }
        match &mut fields {
            Some(fields) => read_record(line, fields).map_err(|cause| (number, cause))?,
            None => {
                let header =
                    schema::parse(line, "the header").map_err(|error| (number, error.0))?;
                fields = Some(header.into_iter().map(Field::new).collect());
            }
        }
    }
    Err((last_number, format!("the file ends without {CLOSING}, so it may have been cut short")))
}

fn read_record(line: &str, fields: &mut [Field]) -> Result<(), String> {
    let (mut rest, width) = (line, fields.len());
    for (position, field) in fields.iter_mut().enumerate() {
        if rest.is_empty() {
            let (name, cells) = (quote_name(&field.declaration.name), counted(position, "cell"));
            return Err(format!("field {name} is missing: the record has {cells}, not {width}"));
        }
        let after = field.read(rest);
        let name = &field.declaration.name;
        rest = after.map_err(|cause| format!("field {} {cause}", quote_name(name)))?.trim_start();
    }
    match fields.last() {
        Some(last) if !rest.is_empty() => Err(format!(
            "{} follows the last field, {}",
            quote(rest),
            quote_name(&last.declaration.name)
        )),
        _ => Ok(()),
    }
}

struct Field {
    declaration: Declaration,
    buffer: Buffer,
    validity: Bitmap,
}

impl Field {
    fn new(declaration: Declaration) -> Self {
        let buffer = Buffer::new(declaration.column_type, 0);
        Self { declaration, buffer, validity: Bitmap::default() }
    }

    /// Takes the first cell, and returns what follows its semicolon.
    fn read<'a>(&mut self, text: &'a str) -> Result<&'a str, String> {
        let (content, after) = match text.strip_prefix('"') {
            Some(quoted) => quoting::read_quoted(quoted)
                .ok_or_else(|| format!("has {}, whose quote is never closed", quote(quoted)))?,
            None => {
                let (bare, after) = text.split_at(text.find(';').unwrap_or(text.len()));
                (Cow::Borrowed(bare.trim_end()), after)
            }
        };
        if content.len() > LARGEST_CELL {
            return Err(format!("has a cell of more than {} MiB", LARGEST_CELL >> 20));
        }
        let Some(rest) = after.trim_start().strip_prefix(';') else {
            return Err(format!("has {} without a `;` after it", quote(&content)));
        };
        // The quotes stay on for the other types, which a string does not fit.
        let written = text[..text.len() - after.len()].trim_end();
        let fits = match &mut self.buffer {
            Buffer::Int(values) => push(values, written, written.parse().ok()),
            Buffer::Float(values) => push(values, written, parse_float(written)),
            Buffer::Bool(values) => push(values, written, parse_bool(written)),
            Buffer::Text(texts) => {
                texts.push(&content);
                true
            }
        };
        if !fits {
            let column_type = self.declaration.column_type;
            let what = if text.starts_with('"') { "the string " } else { "" };
            return Err(format!("is declared {column_type}, but has {what}{}", quote(&content)));
        }
        self.validity.push(!written.is_empty());
        Ok(rest)
    }

    fn finish(self) -> Column {
        let values = self.buffer.into_values(TextsBuilder::finish);
        Column::from_parts(&self.declaration.name, values, self.validity, None)
    }
}

/// Returns whether the cell fits.
fn push<T: Default>(values: &mut Vec<T>, written: &str, value: Option<T>) -> bool {
    let fits = value.is_some() || written.is_empty();
    values.push(value.unwrap_or_default());
    fits
}

fn parse_float(text: &str) -> Option<f64> {
    Numeral::scan(text, Mark::Point)
        .filter(|numeral| !numeral.is_grouped)?
        .to_float(&mut Vec::new())
}
