//! Tables as typed columns in Arrow's layout, and the reader for delimited text files.
//!
//! Nothing here prints or panics: a row that does not exist reads as none, a range is clamped, and
//! what a user should be told comes back as an [`Error`] or a note.

#![forbid(unsafe_code)]

mod bitmap;
mod cell;
mod column;
mod csv;
mod decode;
mod error;
mod names;
mod number;
mod render;
mod schema;
mod table;
mod texts;
mod typing;

pub use bitmap::Bitmap;
pub use cell::{Cell, Opaque, OwnedCell};
pub use column::{Column, ColumnType, Values};
pub use csv::{ReadOptions, Reading, read_csv};
pub use decode::decode_text;
pub use error::Error;
pub use render::{Spelling, TerminalSize};
pub use table::Table;
pub use texts::Texts;
