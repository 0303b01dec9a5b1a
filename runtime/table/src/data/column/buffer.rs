//! The values of a column that a reader fills a row at a time.

use std::mem::take;
use std::ops::Range;

use super::{ColumnType, Values};
use crate::data::texts::TextsBuilder;

pub enum Buffer {
    Int(Vec<i64>),
    Float(Vec<f64>),
    Bool(Vec<bool>),
    Text(TextsBuilder),
}

impl Buffer {
    /// `rows` is how many to make room for.
    pub fn new(column_type: ColumnType, rows: usize) -> Self {
        match column_type {
            ColumnType::Int => Self::Int(Vec::with_capacity(rows)),
            ColumnType::Float => Self::Float(Vec::with_capacity(rows)),
            ColumnType::Bool => Self::Bool(Vec::with_capacity(rows)),
            ColumnType::Text | ColumnType::Mixed => Self::Text(TextsBuilder::default()),
        }
    }

    /// The rows since the last call.
    pub fn take(&mut self) -> Values {
        match self {
            Self::Int(values) => Values::Int(take(values)),
            Self::Float(values) => Values::Float(take(values)),
            Self::Bool(values) => Values::Bool(take(values)),
            Self::Text(texts) => Values::Text(take(texts).finish()),
        }
    }
}

/// The addresses of a buffer's unused capacity.
pub fn spare<T>(buffer: &mut Vec<T>) -> Range<usize> {
    let spare = buffer.spare_capacity_mut().as_ptr_range();
    spare.start.addr()..spare.end.addr()
}
