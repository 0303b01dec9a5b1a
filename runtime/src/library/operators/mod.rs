//! Operators on strings and on whole values.

pub mod blocks;

use std::ops::Range;

use quintet_abi::UNORDERED;

use self::blocks::clamped;
use crate::heap::{Array, Borrowed, Text};
use crate::process::failure::fail;
use crate::support::checked_index;
use crate::value::Value;
use crate::value::cells::refuse_text_column;
use crate::value::compare::compare;

#[unsafe(no_mangle)]
pub extern "C" fn quintet_join_texts(mut left: Text, right: Borrowed<Text>) -> Text {
    left.push(&right);
    left
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_compare_texts(left: Borrowed<Text>, right: Borrowed<Text>) -> i64 {
    str::cmp(&left, &right) as i64
}

/// Values of incomparable types are unequal, but asking for their order is an error.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_compare(left: &Value, right: &Value, needs_order: bool) -> i64 {
    match compare(left, right) {
        Ok(Some(order)) => order as i64,
        Err(unlike) if needs_order => unlike.refuse(),
        _ => UNORDERED,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fail_operands(action: Borrowed<Text>, operands: Borrowed<Array>) -> ! {
    fail_operands(&action, &operands.values().collect::<Vec<_>>())
}

pub fn fail_operands(action: &str, operands: &[Value]) -> ! {
    operands.iter().for_each(refuse_text_column);
    let operands: Vec<String> = operands.iter().map(Value::describe).collect();
    fail(format_args!("{action} cannot be used on {}", operands.join(" and ")))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_character(text: Borrowed<Text>, index: i64) -> char {
    character(&text, checked_index(index, text.characters(), "characters"))
}

fn character(text: &Text, position: usize) -> char {
    text[text.byte_offset(position)..].chars().next().unwrap_or_default()
}

pub fn letter(text: &Text, position: usize) -> Text {
    character(text, position).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_letter(text: Borrowed<Text>, index: i64) -> Text {
    quintet_character(text, index).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_substring(text: Borrowed<Text>, start: i64, end: i64) -> Text {
    substring(&text, clamped(start, end, text.characters()))
}

pub fn substring(text: &Text, characters: Range<usize>) -> Text {
    text[text.byte_offset(characters.start)..text.byte_offset(characters.end)].into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_substring(
    mut text: Text,
    start: i64,
    end: i64,
    new: Borrowed<Text>,
) -> Text {
    text.replace(clamped(start, end, text.characters()), &new);
    text
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_character(mut text: Text, index: i64, new: char) -> Text {
    let index = checked_index(index, text.characters(), "characters");
    text.replace(index..index + 1, new.encode_utf8(&mut [0; 4]));
    text
}
