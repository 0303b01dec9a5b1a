//! The cells of Excel worksheets.
//!
//! The crates behind this are slow to compile, so nothing here is generic, and nothing depends on
//! the rest of the runtime. An error is a cause that does not name the file.

#![forbid(unsafe_code)]

mod read;
mod write;

pub use read::{Sheet, Workbook};
pub use write::SheetWriter;

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Number(f64),
    Bool(bool),
    /// Also a date or time in ISO 8601, or an error such as `#DIV/0!`.
    Text(&'a str),
}
