//! Tables as typed columns in Arrow's layout, the operations on them, and their text files.
//!
//! Nothing here prints or panics: a row that does not exist reads as none, a range is clamped, and
//! what a user should be told comes back as an [`Error`] or a note.

#![deny(unsafe_code)]

mod advice;
mod bitmap;
mod cell;
mod column;
mod csv;
mod date_forms;
mod dave;
mod decode;
mod describe;
mod error;
mod filter;
mod groups;
mod join;
mod keys;
mod names;
mod number;
mod pages;
mod partition;
mod pieces;
mod quoting;
mod radix;
mod render;
mod report;
mod reshape;
mod route;
mod schema;
mod select;
mod selection;
mod sort;
mod source;
mod stream;
mod table;
mod texts;
mod typing;
mod validate;

pub use advice::{TABLE_ATTRIBUTES, amount_advice, for_sort_order};
pub use bitmap::Bitmap;
pub use cell::{Cell, Opaque, OwnedCell};
pub use column::{Column, ColumnType, Values};
pub use csv::{Chunks, ReadOptions, csv_schema, read_csv, read_csv_using, write_csv};
pub use date_forms::{DateForm, DateText};
pub use dave::{append_dave, from_dave, to_dave};
pub use decode::decode_text;
pub use error::Error;
pub use groups::{Groups, Statistic};
pub use join::{JoinKind, joined_names};
pub use render::{Spelling, TerminalSize};
pub use report::{Progress, Reading, Watcher};
pub use schema::{Declaration, parse_schema, schema_text};
pub use table::Table;
pub use texts::Texts;

/// What the readers and writers of other formats share with those of delimited text.
pub mod formats {
    pub use crate::csv::{
        Records, Spelled, Wanted, find_header, is_word, text_format, trimmed, wanted,
    };
    pub use crate::decode::{binary_format, count_line_breaks};
    pub use crate::error::{quote, quote_name};
    pub use crate::names::among;
    pub use crate::report::{Report, Tally};
    pub use crate::source::{load_bytes, text_of};
}

// The engine's property tests run here a second time, with pieces of a few rows.
#[cfg(test)]
extern crate self as quintet_table;
#[cfg(test)]
#[path = "../tests/engine/model.rs"]
mod model;
#[cfg(test)]
#[path = "../tests/engine/properties.rs"]
mod properties;
