//! What the writers share.

use std::io;

use quintet_table::Column;
use quintet_table::formats::quote_name;

/// A cell that the format cannot hold. `row` counts from 0, as the program does.
pub fn refusal(column: &Column, row: usize, cause: &str) -> io::Error {
    io::Error::other(format!("row {row} of column {}: {cause}", quote_name(column.name())))
}

/// The cells that had to be written as something else.
#[derive(Default)]
pub struct Changes {
    count: usize,
    first: String,
}

impl Changes {
    pub fn add(&mut self, column: &Column, row: usize) {
        if self.count == 0 {
            self.first = format!("row {row} of column {}", quote_name(column.name()));
        }
        self.count += 1;
    }

    pub fn note(&self, change: &str) -> Option<String> {
        match self.count {
            0 => None,
            1 => Some(format!("{change} ({})", self.first)),
            count => Some(format!("{change} ({count} cells, from {})", self.first)),
        }
    }
}
