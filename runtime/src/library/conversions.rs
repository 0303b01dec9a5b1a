//! To and from text, and the names of types.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use quintet_abi::Notation;

use crate::heap::{Borrowed, Text};
use crate::process::failure::fail;
use crate::value::Value;
use crate::value::cast::does_not_fit;
use crate::value::display::{brief, printed};

fn unreadable(text: &Text, wanted: &str) -> ! {
    let advice = quintet_table::amount_advice("text", text).map(|advice| format!("; {advice}"));
    let shown = brief(&Value::Text(text.clone()));
    fail(format_args!("cannot convert {shown} to {wanted}{}", advice.unwrap_or_default()))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_parse_long(text: Borrowed<Text>) -> i64 {
    text.trim().parse::<i64>().unwrap_or_else(|error| match error.kind() {
        PosOverflow | NegOverflow => does_not_fit(&**text, 64),
        _ => unreadable(&text, "an int"),
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_parse_double(text: Borrowed<Text>) -> f64 {
    text.trim().parse().unwrap_or_else(|_| unreadable(&text, "a number"))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_parse_bool(text: Borrowed<Text>) -> bool {
    !text.is_empty() && !text.trim().eq_ignore_ascii_case("false")
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_parse_char(text: Borrowed<Text>) -> char {
    text.parse().unwrap_or_else(|_| unreadable(&text, "one character"))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_char_from_code(code: i64) -> char {
    let character = u32::try_from(code).ok().and_then(char::from_u32);
    character.unwrap_or_else(|| fail(format_args!("{code} is not the code of a character")))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_to_text(value: &Value, notation: Notation) -> Text {
    if let Value::Text(_) | Value::Char(_) = value {
        return value.clone().into_text();
    }
    printed(value, notation).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_type_of(value: &Value) -> Text {
    Text::from(match value {
        Value::None => "none",
        Value::Bool(_) => "bool",
        Value::Char(_) => "char",
        Value::Long(_) => "int",
        Value::Float(_) | Value::Double(_) => "float",
        Value::Text(_) => "str",
        Value::Array(array) | Value::Tuple(array) if array.shape().len() > 1 => "matrix",
        Value::Array(_) => "array",
        Value::Tuple(_) => "tuple",
        Value::Record(_) => "record",
        Value::Map(_) => "map",
        Value::Handle(handle) => handle.name(),
        Value::Column(column) => return column.column_type().to_string().into(),
        Value::Table(_) => "table",
    })
}
