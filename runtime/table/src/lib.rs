//! Tables as typed columns in Arrow's layout, the operations on them, and their text files.
//!
//! Nothing here prints or panics: a row that does not exist reads as none, a range is clamped, and
//! what a user should be told comes back as an [`Error`] or a note.

#![forbid(unsafe_code)]

mod bitmap;
mod cell;
mod column;
mod csv;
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
mod partition;
mod quoting;
mod radix;
mod render;
mod reshape;
mod route;
mod schema;
mod select;
mod sort;
mod table;
mod texts;
mod typing;
mod validate;

pub use bitmap::Bitmap;
pub use cell::{Cell, Opaque, OwnedCell};
pub use column::{Column, ColumnType, Values};
pub use csv::{ReadOptions, Reading, csv_schema, read_csv};
pub use dave::{append_dave, from_dave, to_dave};
pub use decode::decode_text;
pub use error::Error;
pub use groups::{Groups, Statistic};
pub use join::{JoinKind, joined_names};
pub use render::{Spelling, TerminalSize};
pub use schema::{Declaration, parse_schema, schema_text};
pub use table::Table;
pub use texts::Texts;
