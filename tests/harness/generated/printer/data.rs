//! Writes the CSV files that programs read, and their schemas.

use crate::generated::model::{DataFile, Expression};

pub fn csv(file: &DataFile) -> String {
    let line = |cells: Vec<String>| cells.join(",") + "\n";
    let mut text = line(file.columns.iter().map(|column| column.0.into()).collect());
    for row in 0..file.columns[0].1.len() {
        text += &line(file.columns.iter().map(|column| cell(&column.1[row]).1).collect());
    }
    text
}

pub fn schema(file: &DataFile) -> String {
    let field = |(title, cells): &(&str, Vec<Expression>)| {
        let of = cells.iter().find_map(|literal| cell(literal).0);
        format!("{} {title}", of.expect("each column has a value"))
    };
    file.columns.iter().map(field).collect::<Vec<_>>().join("; ")
}

/// Its type in a schema, and its text.
fn cell(literal: &Expression) -> (Option<&'static str>, String) {
    match literal {
        Expression::Int(number) => (Some("int"), number.to_string()),
        Expression::Float(number) => (Some("float"), format!("{number:?}")),
        Expression::Bool(holds) => (Some("bool"), holds.to_string()),
        Expression::Text(text) => (Some("str"), format!("\"{}\"", text.replace('"', "\"\""))),
        Expression::None => (None, String::new()),
        _ => panic!("a file's cells are literals"),
    }
}
