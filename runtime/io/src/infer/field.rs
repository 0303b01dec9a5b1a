//! One cell's text, as a tokenizer gives it.

use std::borrow::Cow;

use quintet_table::parse::{is_missing_marker, is_number, parse_bool, trim};

#[derive(Clone, Copy, Default)]
pub(crate) struct Field<'a> {
    /// Without its outer quotes, or trimmed if it had none. Inner quotes are still doubled.
    pub text: &'a str,
    pub line: usize,
    pub is_quoted: bool,
}

impl<'a> Field<'a> {
    pub fn is_blank(&self) -> bool {
        trim(self.text).is_empty()
    }

    #[inline]
    pub fn unescaped(&self) -> Cow<'a, str> {
        if self.is_quoted && self.text.contains('"') {
            self.text.replace("\"\"", "\"").into()
        } else {
            self.text.into()
        }
    }
}

pub(crate) fn is_value(field: &Field) -> bool {
    is_number(trim(field.text)) || parse_bool(trim(field.text)).is_some()
}

pub(crate) fn is_word(field: &Field) -> bool {
    !field.is_blank() && !is_value(field) && !is_missing_marker(trim(field.text))
}
