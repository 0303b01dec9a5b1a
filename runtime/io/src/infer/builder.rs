//! Turns the fields of one column into values of a type that is already decided.

use std::sync::Arc;

use quintet_table::builders::{Origin, TextsBuilder};
use quintet_table::parse::{Mark, Numeral, is_missing_marker, parse_bool, trim};
use quintet_table::{Bitmap, Column, ColumnType};

use super::field::Field;
use crate::buffer::Buffer;

/// How to read one column.
#[derive(Clone)]
pub(crate) struct Plan {
    pub name: String,
    pub position: usize,
    pub column_type: ColumnType,
    pub mark: Mark,
    pub origin: Option<Arc<Origin>>,
}

pub(crate) struct Builder {
    pub plan: Plan,
    buffer: Buffer,
    validity: Bitmap,
    scratch: Vec<u8>,
}

impl Builder {
    pub fn new(plan: Plan, rows: usize) -> Self {
        let buffer = Buffer::new(plan.column_type, rows);
        Self { plan, buffer, validity: Bitmap::default(), scratch: Vec::new() }
    }

    /// Adds a row, or returns false if the field does not fit the type.
    #[inline]
    pub fn push(&mut self, field: Field) -> bool {
        let Self { plan, buffer, validity, scratch } = self;
        let numeral = |text| Numeral::scan(text, plan.mark);
        match buffer {
            Buffer::Int(values) => push(values, validity, field, |text| numeral(text)?.to_int()),
            Buffer::Float(values) => {
                push(values, validity, field, |text| numeral(text)?.to_float(scratch))
            }
            Buffer::Bool(values) => push(values, validity, field, parse_bool),
            Buffer::Text(texts) => {
                validity.push(field.is_quoted || !field.text.is_empty());
                texts.push(&field.unescaped());
                true
            }
        }
    }

    pub fn finish(self) -> Column {
        let values = self.buffer.into_values(TextsBuilder::finish);
        Column::from_parts(&self.plan.name, values, self.validity, self.plan.origin)
    }
}

#[inline]
fn push<'a, T: Default>(
    values: &mut Vec<T>,
    validity: &mut Bitmap,
    field: Field<'a>,
    parse: impl FnOnce(&'a str) -> Option<T>,
) -> bool {
    let text = trim(field.text);
    let value = parse(text);
    let fits = value.is_some() || text.is_empty() || is_missing_marker(text);
    values.push(validity.push_option(value));
    fits
}
