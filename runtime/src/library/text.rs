//! Functions of strings.

use std::cell::RefCell;

use hashbrown::HashMap;
use quintet_abi::Notation;
use regex::Regex;

use super::conversions::quintet_to_text;
use super::text_array;
use crate::heap::{Array, Borrowed, Text};
use crate::process::failure::fail;
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn quintet_upper(text: Borrowed<Text>) -> Text {
    text.to_uppercase().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_lower(text: Borrowed<Text>) -> Text {
    text.to_lowercase().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_trim(text: Borrowed<Text>) -> Text {
    let trimmed = text.trim();
    if trimmed.len() == text.len() { Text::clone(&text) } else { trimmed.into() }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_starts_with(text: Borrowed<Text>, part: Borrowed<Text>) -> bool {
    text.starts_with(&**part)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_ends_with(text: Borrowed<Text>, part: Borrowed<Text>) -> bool {
    text.ends_with(&**part)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_contains(text: Borrowed<Text>, part: Borrowed<Text>) -> bool {
    text.contains(&**part)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_replace(
    text: Borrowed<Text>,
    old: Borrowed<Text>,
    new: Borrowed<Text>,
) -> Text {
    str::replace(&text, &**old, &new).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_split(text: Borrowed<Text>, separator: Borrowed<Text>) -> Array {
    let pieces: Vec<&str> = match &**separator {
        "" => text.split_inclusive(|_| true).collect(),
        separator => text.split(separator).collect(),
    };
    text_array(pieces.into_iter())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_join(
    sequence: &Value,
    separator: Borrowed<Text>,
    notation: Notation,
) -> Text {
    let mut joined = String::new();
    for (index, element) in sequence.elements().filter(|element| !element.is_none()).enumerate() {
        if index > 0 {
            joined.push_str(&separator);
        }
        match &element {
            Value::Text(text) => joined.push_str(text),
            _ => joined.push_str(&quintet_to_text(&element, notation)),
        }
    }
    joined.into()
}

/// Bounds the memory of a program that makes up patterns as it goes.
const MOST_REGEXES: usize = 256;

thread_local! {
    static REGEXES: RefCell<HashMap<String, Regex>> = RefCell::default();
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_matches(text: Borrowed<Text>, pattern: Borrowed<Text>) -> bool {
    let pattern: &str = &pattern;
    let known = REGEXES.with_borrow(|regexes| Some(regexes.get(pattern)?.is_match(&text)));
    known.unwrap_or_else(|| {
        // A program may carry on after a failure, so the cache is not borrowed during one.
        let regex = compile(pattern);
        let is_match = regex.is_match(&text);
        REGEXES.with_borrow_mut(|regexes| {
            if regexes.len() == MOST_REGEXES {
                regexes.clear();
            }
            regexes.insert(pattern.into(), regex);
        });
        is_match
    })
}

fn compile(pattern: &str) -> Regex {
    Regex::new(pattern).unwrap_or_else(|error| {
        // The lines before the last draw the pattern.
        let report = error.to_string();
        let cause = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
        fail(format_args!("`{pattern}` is not a valid regular expression: {cause}"))
    })
}
