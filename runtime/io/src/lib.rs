//! Tables from and to CSV and DAVE files, and what the readers of other formats share with them.
//! `docs/files.md` gives the rules.
//!
//! Nothing here prints or panics: what a user should be told comes back as an error or a note.

#![deny(unsafe_code)]

mod buffer;
mod csv;
mod dave;
mod infer;
mod input;
mod options;
mod quoting;
mod report;
mod schema;

pub use csv::{Chunks, csv_schema, read_csv, write_csv};
pub use dave::{append_dave, from_dave, to_dave};
pub use input::decode::decode_text;
pub use options::ReadOptions;
pub use report::{Progress, Reading, Watcher};
pub use schema::{parse_schema, schema_text};

/// What the readers and writers of other formats share with those of delimited text.
pub mod formats {
    pub use crate::csv::{text_format, trimmed};
    pub use crate::infer::columns::{Wanted, wanted};
    pub use crate::infer::records::{Records, TypeHint, find_header, is_word};
    pub use crate::input::decode::{binary_format, count_line_breaks};
    pub use crate::input::source::{load_bytes, text_of};
    pub use crate::report::{Report, Tally};
}

/// In bytes.
const LARGEST_CELL: usize = 64 << 20;
