//! The values of a column that is being read.

use quintet_table::builders::TextsBuilder;
use quintet_table::{ColumnType, Texts, Values};

/// Readers collect text in different ways, so each chooses its own `Text`.
pub(crate) enum Buffer<Text = TextsBuilder> {
    Int(Vec<i64>),
    Float(Vec<f64>),
    Bool(Vec<bool>),
    Text(Text),
}

impl<Text: Default> Buffer<Text> {
    /// `rows` is how many numbers or bools to make room for.
    pub fn new(column_type: ColumnType, rows: usize) -> Self {
        match column_type {
            ColumnType::Int => Self::Int(Vec::with_capacity(rows)),
            ColumnType::Float => Self::Float(Vec::with_capacity(rows)),
            ColumnType::Bool => Self::Bool(Vec::with_capacity(rows)),
            ColumnType::Text | ColumnType::Mixed => Self::Text(Text::default()),
        }
    }

    pub fn into_values(self, finish_text: impl FnOnce(Text) -> Texts) -> Values {
        match self {
            Self::Int(values) => Values::Int(values),
            Self::Float(values) => Values::Float(values),
            Self::Bool(values) => Values::Bool(values),
            Self::Text(texts) => Values::Text(finish_text(texts)),
        }
    }
}
