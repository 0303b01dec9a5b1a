//! Flat Parquet columns as plain vectors.
//!
//! The `parquet` crate is slow to compile, so nothing here is generic, and nothing depends on the
//! rest of the runtime. An error is a cause that does not name the file.

#![forbid(unsafe_code)]

mod read;
mod text;
mod write;

pub use read::File;
pub use write::write;

pub enum Cells {
    Int(Vec<Option<i64>>),
    Float(Vec<Option<f64>>),
    Bool(Vec<Option<bool>>),
    Text(Texts),
    /// Numbers that neither an int nor a float holds exactly.
    Digits(Texts),
}

/// Strings end to end.
#[derive(Default)]
pub struct Texts {
    text: String,
    ends: Vec<Option<usize>>,
}

impl Texts {
    pub fn push(&mut self, cell: Option<&str>) {
        self.text.push_str(cell.unwrap_or_default());
        self.ends.push(cell.map(|_| self.text.len()));
    }

    pub fn iter(&self) -> impl Iterator<Item = Option<&str>> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| end.map(|end| &self.text[std::mem::replace(&mut start, end)..end]))
    }
}
