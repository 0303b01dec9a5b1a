//! Values as text, in the notation of the file that prints them.

use std::fmt::Write;

use quintet_abi::Notation;
use quintet_table::{Spelling, Table, TerminalSize};

use super::Value;
use super::handle::Handle;

struct Style {
    spelling: Spelling,
    brackets: [char; 2],
    tuple_brackets: [char; 2],
    /// Between a key and its value.
    arrow: &'static str,
    /// Whether a record that has a name prints as that name and its values.
    names_records: bool,
}

fn style(notation: Notation) -> Style {
    let spelling = Spelling { truth: ["false", "true"], none: "none" };
    let plain = Style {
        spelling,
        brackets: ['[', ']'],
        tuple_brackets: ['[', ']'],
        arrow: ": ",
        names_records: false,
    };
    match notation {
        Notation::Plain => plain,
        Notation::Tuples => Style { tuple_brackets: ['(', ')'], ..plain },
        Notation::Digits => Style { spelling: Spelling { truth: ["0", "1"], ..spelling }, ..plain },
        Notation::Braces => Style {
            spelling: Spelling { none: "null", ..spelling },
            brackets: ['{', '}'],
            tuple_brackets: ['{', '}'],
            arrow: " => ",
            ..plain
        },
        Notation::Capitals => Style {
            spelling: Spelling { truth: ["False", "True"], ..spelling },
            names_records: true,
            ..plain
        },
    }
}

pub struct Printer<'a> {
    out: &'a mut String,
    style: Style,
    terminal: Option<TerminalSize>,
}

impl<'a> Printer<'a> {
    /// Tables are shortened to fit `terminal`, if there is one.
    pub fn new(out: &'a mut String, notation: Notation, terminal: Option<TerminalSize>) -> Self {
        Self { out, style: style(notation), terminal }
    }

    /// Writes a value that stands alone, so text has no quotes.
    pub fn bare(&mut self, value: &Value) {
        match value {
            Value::Text(text) => self.out.push_str(text),
            Value::Char(character) => self.out.push(*character),
            Value::Table(table) => self.table(table),
            _ => self.nested(value),
        }
    }

    fn table(&mut self, table: &Table) {
        self.out.push_str(&table.render(&self.style.spelling, self.terminal));
    }

    pub fn nested(&mut self, value: &Value) {
        match value {
            Value::None => self.out.push_str(self.style.spelling.none),
            Value::Bool(truth) => self.out.push_str(self.style.spelling.truth[usize::from(*truth)]),
            Value::Char(character) => self.quoted(character.encode_utf8(&mut [0; 4]), '\''),
            Value::Text(text) => self.quoted(text, '"'),
            Value::Long(number) => self.number(number),
            Value::Float(number) => self.number(number),
            Value::Double(number) => self.number(number),
            Value::Array(array) | Value::Tuple(array) => self.block(value, array.shape(), 0),
            Value::Column(column) => self.block(value, &[column.len()], 0),
            Value::Map(map) => self.list(['{', '}'], map.entries(), |printer, (key, value)| {
                printer.nested(key);
                printer.out.push_str(printer.style.arrow);
                printer.nested(value);
            }),
            Value::Record(record) if self.style.names_records && !record.name.is_empty() => {
                self.out.push_str(record.name);
                self.list(['{', '}'], &record.fields, |printer, (_, value)| printer.nested(value));
            }
            Value::Record(record) => {
                self.list(['{', '}'], &record.fields, |printer, (name, value)| {
                    printer.out.push_str(name);
                    printer.out.push_str(": ");
                    printer.nested(value);
                })
            }
            Value::Handle(handle) => match &**handle {
                Handle::GroupedColumn(..) => {
                    self.nested(&Value::Column(value.clone().into_column()))
                }
                Handle::Groups(groups) => {
                    let keys: Vec<&str> =
                        groups.keys().columns().iter().map(|key| key.name()).collect();
                    self.out.push_str(&format!("{} groups by {}", groups.len(), keys.join(", ")));
                }
                other => self.out.push_str(other.name()),
            },
            // On lines of its own, so that its columns stay aligned.
            Value::Table(table) => {
                self.out.push('\n');
                self.table(table);
                self.out.push('\n');
            }
        }
    }

    fn number(&mut self, number: impl std::fmt::Debug) {
        // Writing to a string cannot fail.
        let _ = write!(self.out, "{number:?}");
    }

    fn quoted(&mut self, text: &str, quote: char) {
        self.out.push(quote);
        for character in text.chars() {
            match character {
                '\n' => self.out.push_str("\\n"),
                '\t' => self.out.push_str("\\t"),
                '\r' => self.out.push_str("\\r"),
                _ if character == quote || character == '\\' => self.out.extend(['\\', character]),
                _ => self.out.push(character),
            }
        }
        self.out.push(quote);
    }

    fn list<T>(
        &mut self,
        [open, close]: [char; 2],
        items: impl IntoIterator<Item = T>,
        mut write_item: impl FnMut(&mut Self, T),
    ) {
        self.out.push(open);
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.out.push_str(", ");
            }
            write_item(self, item);
        }
        self.out.push(close);
    }

    /// Writes one of the parts of `whole` that have this shape.
    fn block(&mut self, whole: &Value, shape: &[usize], number: usize) {
        let Some((&size, inner)) = shape.split_first() else {
            return self.nested(&whole.element(number));
        };
        let is_tuple = inner.is_empty() && matches!(whole, Value::Tuple(_));
        let brackets = if is_tuple { self.style.tuple_brackets } else { self.style.brackets };
        self.list(brackets, number * size..(number + 1) * size, |printer, part| {
            printer.block(whole, inner, part);
        });
    }
}

/// A value as `print` shows it where there is no terminal.
pub fn printed(value: &Value, notation: Notation) -> String {
    let mut text = String::new();
    Printer::new(&mut text, notation, None).bare(value);
    text
}

/// A value as a message quotes it.
pub fn brief(value: &Value) -> String {
    brief_in(value, Notation::Tuples)
}

pub fn brief_in(value: &Value, notation: Notation) -> String {
    const LONGEST: usize = 200;
    let mut text = String::new();
    Printer::new(&mut text, notation, None).nested(value);
    if let Some((end, _)) = text.char_indices().nth(LONGEST) {
        text.truncate(end);
        text.push('…');
    }
    text
}
