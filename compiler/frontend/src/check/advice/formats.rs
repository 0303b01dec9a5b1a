//! C's and Python's format strings, as the sums of strings that give the same text.

use super::corrections::Rewriter;
use super::templates::as_operand;
use crate::ir::Type;
use crate::syntax::ast::{Expression, ExpressionKind};

/// The length of the field that starts a pattern, as `%5.2f` or `{:.2f}`, and its decimals.
fn field(pattern: &str) -> Option<(usize, Option<&str>)> {
    let length = match pattern.chars().next()? {
        '{' => pattern.find('}')? + 1,
        '%' => {
            let kind = pattern[1..].trim_start_matches(|sign| "-+.0123456789l".contains(sign));
            kind.starts_with(|letter| "dicsfgeu".contains(letter)).then_some(())?;
            pattern.len() - kind.len() + 1
        }
        _ => return None,
    };
    let fixed = pattern[..length].trim_end_matches('}').strip_suffix('f');
    let decimals = |fixed| match str::split_once(fixed, '.') {
        Some((_, digits)) => digits.trim_end_matches('l'),
        None => "6",
    };
    Some((length, fixed.map(decimals)))
}

impl Rewriter<'_, '_> {
    /// The arguments as one string expression, if the first is a format string for all the others.
    pub(super) fn formatted_arguments(&mut self, arguments: &[&Expression]) -> Option<String> {
        let (pattern, values) = arguments.split_first().filter(|(_, values)| !values.is_empty())?;
        let ExpressionKind::Text(pattern) = &pattern.kind else { return None };
        let (mut rest, mut values) = (&**pattern, values.iter());
        let (mut terms, mut plain) = (Vec::new(), String::new());
        while let Some(letter) = rest.chars().next() {
            let Some((length, decimals)) = field(rest) else {
                match letter {
                    '\n' | '\t' | '\r' | '\\' | '"' => plain.extend(letter.escape_default()),
                    _ => plain.push(letter),
                }
                rest = &rest[letter.len_utf8() + usize::from(rest.starts_with("%%"))..];
                continue;
            };
            terms.extend((!plain.is_empty()).then(|| self.quoted(&std::mem::take(&mut plain))));
            let value = values.next()?;
            let (is_text, text) = (self.type_of(value)? == Type::Text, self.source(value.span));
            terms.push(match decimals {
                Some(decimals) => format!("format({text}, {decimals})"),
                None if is_text => as_operand(text),
                None => format!("str({text})"),
            });
            rest = &rest[length..];
        }
        terms.extend((!plain.is_empty()).then(|| self.quoted(&plain)));
        values.next().is_none().then(|| terms.join(" + "))
    }
}
