//! Filling in a habit's fix with the user's own text, in the user's language.

use super::corrections::Rewriter;
use super::habits::REST;
use crate::check::tables::groups::grouped_cell;
use crate::ir::{HandleType, Type};
use crate::language::style::Style;

/// The user's text that replaces a template's parameter.
pub struct Filling {
    pub text: String,
    pub is_text: bool,
}

pub fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

pub fn is_name(text: &str) -> bool {
    text.chars().all(is_word) && text.starts_with(|first: char| !first.is_ascii_digit())
}

/// Words, quoted strings, `...` and single signs.
pub fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let mut is_escaped = false;
        let mut closes = |letter: char| {
            let is_end = letter == first && !is_escaped;
            is_escaped = letter == '\\' && !is_escaped;
            is_end
        };
        let length = match first {
            '"' | '\'' => text[1..].find(&mut closes).map_or(text.len(), |end| end + 2),
            _ if is_word(first) => text.find(|letter| !is_word(letter)).unwrap_or(text.len()),
            _ if text.starts_with(REST) => REST.len(),
            _ => first.len_utf8(),
        };
        let (token, rest) = text.split_at(length);
        tokens.push(token);
        text = rest;
    }
    tokens
}

/// The text, in parentheses if it has an operator outside any brackets.
pub fn as_operand(text: &str) -> String {
    let mut depth = 0;
    let has_operator = tokens(text).into_iter().any(|token| {
        depth += i32::from(matches!(token, "(" | "[" | "{"));
        depth -= i32::from(matches!(token, ")" | "]" | "}"));
        depth == 0 && token.len() == 1 && " +-*/%^<>=!&|".contains(token)
    });
    if has_operator { format!("({text})") } else { text.into() }
}

/// Whether a value suits a parameter. `None` for a name that says nothing of its type.
pub fn suits(parameter: &str, type_: &Type) -> Option<bool> {
    let rank = type_.as_array().map_or(0, |array| array.rank);
    let is_column = matches!(type_, Type::Column(_)) || grouped_cell(type_).is_some();
    let suits = match parameter {
        "t" => matches!(type_, Type::Table(_)),
        "g" => matches!(type_.as_handle(), Some(HandleType::Groups { .. })),
        "m" => rank > 1 || rank == 1 && type_.element().is_some_and(|row| row.is_container()),
        "d" => matches!(type_, Type::Map(_)),
        "xs" | "ys" => rank == 1 || is_column,
        "text" | "part" => matches!(type_, Type::Text | Type::Char),
        "dates" => *type_ == Type::Text || rank == 1 || is_column,
        _ => return None,
    };
    (*type_ != Type::Any).then_some(suits)
}

impl Rewriter<'_, '_> {
    pub fn style(&self) -> &'static Style {
        let file = self.errors.first().map_or(self.checker.parsed.root, |error| error.span.file);
        &self.checker.parsed.sources.file(file).language.style
    }

    /// A string literal in the user's language. `text` must already be escaped.
    pub fn quoted(&self, text: &str) -> String {
        let quote = if text.contains('\'') { '"' } else { self.style().quote };
        format!("{quote}{text}{quote}")
    }

    pub fn fill(&self, template: &str, fillings: &[(&str, Filling)]) -> String {
        let (style, tokens) = (self.style(), tokens(template));
        let (mut text, mut closers, mut skips_closer) = (String::new(), Vec::new(), false);
        for (position, &token) in tokens.iter().enumerate() {
            let next = tokens.get(position + 1).copied().unwrap_or(")");
            let is_subscript = position > 0
                && tokens[position - 1].ends_with(|last| is_word(last) || ")]".contains(last));
            let is_label = next == ":" && tokens.get(position + 2) == Some(&" ");
            let filling = fillings.iter().find(|(name, _)| *name == token);
            match (token, filling.filter(|_| next != "(" && !is_label)) {
                (REST, Some((_, rest))) if rest.text.is_empty() => {
                    text.truncate(text.trim_end_matches(", ").len());
                }
                (_, Some((_, filling))) if filling.is_text && text.ends_with("str(") => {
                    text.truncate(text.len() - "str(".len());
                    text += &as_operand(&filling.text);
                    skips_closer = true;
                }
                (_, Some((_, filling))) => {
                    let is_first =
                        text.is_empty() || text.trim_end().ends_with(['(', '[', '{', ',', ':']);
                    let is_alone = (is_first || text.ends_with(" = "))
                        && matches!(next, ")" | "]" | "," | ":");
                    text +=
                        &if is_alone { filling.text.clone() } else { as_operand(&filling.text) };
                }
                (")", _) if skips_closer => skips_closer = false,
                ("[", _) => {
                    let has_braces = !is_subscript && style.writes_arrays_in_braces();
                    text.push(if has_braces { '{' } else { '[' });
                    closers.push(if has_braces { '}' } else { ']' });
                }
                ("]", _) => text.extend(closers.pop()),
                ("none", _) => text += self.checker.frame.rules().words.none,
                ("true", _) => text += style.true_,
                ("false", _) => text += style.false_,
                _ if token.len() > 1 && token.starts_with('"') => {
                    text += &self.quoted(&token[1..token.len() - 1])
                }
                _ => text += token,
            }
        }
        // JME's `{}` is a map.
        if text == "{}" { "[0]".into() } else { text }
    }

    /// As `fill`, from pairs of a parameter's name and its text.
    pub fn fill_with(&self, template: &str, texts: &[(&str, &str)]) -> String {
        let filling = |text: &str| Filling { text: text.into(), is_text: false };
        let fillings: Vec<_> = texts.iter().map(|&(name, text)| (name, filling(text))).collect();
        self.fill(template, &fillings)
    }
}
