//! What the writers share.

use std::io;

use quintet_table::Column;
use quintet_table::messages::quote_name;

/// `row` counts from 0, as the program does.
fn place(column: &Column, row: usize) -> String {
    format!("row {row} of column {}", quote_name(column.name()))
}

/// A cell that the format cannot hold.
pub fn refusal(column: &Column, row: usize, cause: &str) -> io::Error {
    io::Error::other(format!("{}: {cause}", place(column, row)))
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
            self.first = place(column, row);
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
