//! Tables as typed columns in Arrow's layout, and the operations on them. `quintet-io` has their files.
//!
//! Nothing here prints or panics: a row that does not exist reads as none, a range is clamped, and
//! what a user should be told comes back as an [`Error`] or a note.
//!
//! There is no link-time optimisation, so a small function that another crate calls for each row
//! needs `#[inline]`.

#![forbid(unsafe_code)]

mod advice;
mod data;
mod error;
mod kernels;
mod operations;
pub mod parse;

pub use advice::{TABLE_ATTRIBUTES, amount_advice, for_sort_order};
pub use data::bitmap::Bitmap;
pub use data::cell::{Cell, Opaque, OwnedCell};
pub use data::column::{Column, ColumnType, Values};
pub use data::names;
pub use data::table::{Declaration, MOST_COLUMNS, Table};
pub use data::texts::Texts;
pub use error::Error;
pub use operations::groups::{Groups, Statistic};
pub use operations::join::{JoinKind, joined_names};
pub use operations::render::{Spelling, TerminalSize};
pub use parse::date_forms::{DateForm, DateText};

/// What the readers of files build columns with.
pub mod builders {
    pub use crate::data::column::Origin;
    pub use crate::data::texts::{SharedDictionary, TextBatch, TextStore, TextsBuilder, spare};
}

/// The phrases that errors and notes share.
pub mod messages {
    pub use crate::advice::for_date_or_amount;
    pub use crate::error::{counted, escape_controls, excerpt, quote, quote_name};
}

// The engine's property tests run here a second time, with morsels of a few rows.
#[cfg(test)]
extern crate self as quintet_table;
#[cfg(test)]
#[path = "../tests/engine/model.rs"]
mod model;
#[cfg(test)]
#[path = "../tests/engine/properties.rs"]
mod properties;
