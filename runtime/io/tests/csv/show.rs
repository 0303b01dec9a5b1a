//! A column as text to assert on. The tests of the other formats use it too.

use quintet_table::{Cell, Column};

/// `a: 1 none`, with floats and text as Rust writes them, so that the type shows.
pub fn show(column: &Column) -> String {
    let cells = column.cells().map(|cell| match cell {
        Cell::None => " none".into(),
        Cell::Int(value) => format!(" {value}"),
        Cell::Float(value) => format!(" {value:?}"),
        Cell::Bool(value) => format!(" {value}"),
        Cell::Text(text) => format!(" {text:?}"),
        Cell::Other(other) => format!(" {other:?}"),
    });
    format!("{}:{}", column.name(), cells.collect::<String>())
}
