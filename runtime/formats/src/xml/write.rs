//! Writes an element for each row, with a child for each cell.

use std::io::{self, Write};

use quintet_table::{Cell, Table};

use super::names::encode;
use crate::output::refusal;

pub fn write_xml(table: &Table, row_name: &str, out: &mut dyn Write) -> io::Result<()> {
    let names: Vec<_> = table.columns().iter().map(|column| encode(column.name())).collect();
    if row_name.is_empty() || names.iter().any(String::is_empty) {
        return Err(io::Error::other("XML needs a name for the rows and for every column"));
    }
    let (record, root) = (encode(row_name), if row_name == "table" { "tables" } else { "table" });
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<{root}>")?;
    let mut line = Vec::new();
    for row in 0..table.rows() {
        line.clear();
        write!(line, "  <{record}>")?;
        for (column, name) in table.columns().iter().zip(&names) {
            let refused = |cause: String| refusal(column, row, &cause);
            match column.cell(row) {
                Cell::None => write!(line, "<{name}/>")?,
                Cell::Int(value) => write!(line, "<{name}>{value}</{name}>")?,
                Cell::Float(value) => write!(line, "<{name}>{value:?}</{name}>")?,
                Cell::Bool(value) => write!(line, "<{name}>{value}</{name}>")?,
                Cell::Text(text) => element(name, text, &mut line).map_err(refused)?,
                Cell::Other(other) => element(name, &other.text(), &mut line).map_err(refused)?,
            }
        }
        writeln!(line, "</{record}>")?;
        out.write_all(&line)?;
    }
    writeln!(out, "</{root}>")
}

fn element(name: &str, text: &str, line: &mut Vec<u8>) -> Result<(), String> {
    let is_spaced = text.is_empty() || text.trim().len() != text.len();
    let ending = if is_spaced { " xml:space=\"preserve\">" } else { ">" };
    line.extend(["<", name, ending].iter().flat_map(|part| part.bytes()));
    for character in text.chars() {
        match character {
            '<' => line.extend(b"&lt;"),
            '>' => line.extend(b"&gt;"),
            '&' => line.extend(b"&amp;"),
            // A parser would turn a bare return into a line feed.
            '\r' => line.extend(b"&#13;"),
            '\t' | '\n' | ' '..='\u{fffd}' | '\u{10000}'.. => {
                line.extend(character.encode_utf8(&mut [0; 4]).bytes());
            }
            _ => return Err(format!("XML cannot hold the character U+{:04X}", character as u32)),
        }
    }
    line.extend(["</", name, ">"].iter().flat_map(|part| part.bytes()));
    Ok(())
}
