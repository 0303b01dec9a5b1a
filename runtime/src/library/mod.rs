//! The functions that `stdlib` declares `native`, a module for each of its files.
//! `elements` and `rounding` hold what several of them share.
//!
//! `bool`, `char`, `long` and `double` arrive as themselves, and a string, array, column or table
//! as a borrowed handle (an owned one where the declaration says `own`). Anything generic or
//! optional is a `&Value`, or a `&mut Value` to take from if it is `own`.

mod charts;
mod conversions;
mod dates;
mod elements;
mod files;
mod groups;
mod images;
mod inference;
mod linear_algebra;
mod maps;
mod matrices;
mod numbers;
mod operators;
mod program;
mod random;
mod rounding;
mod sequences;
mod statistics;
mod subjects;
mod tables;
mod tagged;
mod text;
mod warnings;

use crate::heap::{Array, Shared, TEXT, Text};
use crate::value::{Record, Value};

fn text_array<S: AsRef<str>>(texts: impl ExactSizeIterator<Item = S>) -> Array {
    Array::from_values(&TEXT, &[texts.len()], texts.map(|text| Value::Text(text.as_ref().into())))
}

fn texts_of(array: &Array) -> Vec<Text> {
    array.values().map(Value::into_text).collect()
}

fn record_of<const COUNT: usize>(fields: [(&str, Value); COUNT]) -> Value {
    let fields = fields.map(|(name, value)| (name.into(), value)).into();
    Value::Record(Shared::new(Record { name: "", fields }))
}
