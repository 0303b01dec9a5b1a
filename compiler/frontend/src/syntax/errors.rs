//! Syntax errors: their messages, and recovery from them.

use chumsky::error::{RichPattern, RichReason};
use chumsky::prelude::*;

use super::ast::StatementKind;
use super::token::{Error, Extra, Layout, Rule, Spanned, Token, Tokens};
use crate::diagnostic::{Diagnostic, listed};
use crate::source::Span;

/// Labels a rule that is always optional, such as an operator after an operand. Messages leave
/// such rules out of what was expected.
pub const CONTINUATION: &str = "an operator";

/// An error of the lexer or the parser.
pub struct SyntaxError {
    pub diagnostic: Diagnostic,
    /// Where the token that did not fit starts. The diagnostic may point at the one before it.
    pub found: u32,
}

impl From<Diagnostic> for SyntaxError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { found: diagnostic.span.start, diagnostic }
    }
}

/// `None` for an error that is caused by one that the lexer has reported.
pub fn describe(error: &Error, tokens: &[Spanned], text: &str) -> Option<Diagnostic> {
    let span = *error.span();
    let (expected, found) = match error.reason() {
        RichReason::Custom(message) => return Some(Diagnostic::new(span, message)),
        RichReason::ExpectedFound { expected, .. } => {
            (expected, tokens.partition_point(|(_, token)| token.start < span.start))
        }
    };
    // Layout tokens have no width, so several tokens can start at one offset.
    let is_found = |index: &usize| {
        tokens
            .get(*index)
            .is_none_or(|(token, place)| Some(token) == error.found() || place.start > span.start)
    };
    let found = (found..).find(is_found).unwrap_or(found);
    let found =
        if error.found().is_none() && span.start == span.end { tokens.len() } else { found };
    let previous = found.checked_sub(1).map(|index| &tokens[index]);
    let found = tokens.get(found);
    if [previous, found].into_iter().flatten().any(|(token, _)| *token == Token::BadString) {
        return None;
    }

    let mut wanted: Vec<String> = expected.iter().filter_map(describe_pattern).collect();
    wanted.sort();
    wanted.dedup();
    if wanted.iter().any(|wanted| wanted == "a statement") {
        wanted.retain(|wanted| wanted == "a statement" || wanted == "`}`" && found.is_none());
    }
    if wanted.iter().any(|wanted| wanted == "`;`") {
        wanted = vec!["`;`".into()];
    }
    let wanted = listed(&wanted, "or");
    let seen = found.map_or("the end of the file".into(), |(token, _)| token.to_string());
    let message = match wanted.as_str() {
        "" => format!("{seen} cannot stand here"),
        _ => format!("expected {wanted}, but found {seen}"),
    };

    // Something missing at the end of a line belongs to that line, not to the next.
    Some(match (previous, found) {
        (Some((_, before)), _)
            if found.is_none_or(|(token, after)| {
                matches!(token, Token::Layout(_)) || has_line_break(text, *before, *after)
            }) && !(wanted == "a statement" || wanted.is_empty()) =>
        {
            Diagnostic::new(*before, message).label(format!("expected {wanted} after this"))
        }
        (_, Some((Token::Keyword("buteverytime"), _))) => Diagnostic::new(span, message).note(
            "a callback follows a declaration or a function's body directly, with no `;` between",
        ),
        (Some((Token::Word(word), before)), Some((Token::Word(_), _)))
            if wanted == "`;`" || wanted == "the end of the line" =>
        {
            Diagnostic::new(span, message).related(*before, format!("`{word}` is not a type"))
        }
        (_, Some((Token::Keyword(word), _))) if wanted.contains("a name") => {
            Diagnostic::new(span, message).label(format!("`{word}` is a reserved word"))
        }
        _ => Diagnostic::new(span, message),
    })
}

pub fn has_line_break(text: &str, before: Span, after: Span) -> bool {
    text.get(before.end as usize..after.start as usize).is_some_and(|gap| gap.contains('\n'))
}

fn describe_pattern(pattern: &RichPattern<Token>) -> Option<String> {
    match pattern {
        RichPattern::Token(token) => Some(token.to_string()),
        RichPattern::Label(label) if label != CONTINUATION => Some(label.to_string()),
        _ => None,
    }
}

/// Skips a statement that did not parse, up to its `;` or the end of its block, and gives an error node.
pub fn skip_statement<'a>() -> Rule<'a, StatementKind> {
    custom(|input: &mut chumsky::input::InputRef<'a, '_, Tokens<'a>, Extra<'a>>| {
        let start = input.cursor();
        let is_header = input.peek() == Some(Token::Keyword("for"));
        let (mut braces, mut parentheses, mut skipped) = (0usize, 0usize, 0);
        let mut words = Vec::new();
        while let Some(token) = input.peek() {
            if token.is_symbol(&["}"]) && braces == 0 {
                break;
            }
            input.skip();
            skipped += 1;
            match token {
                Token::Word(word) => words.push(word.into()),
                Token::Symbol("(") => parentheses += 1,
                Token::Symbol(")") => parentheses = parentheses.saturating_sub(1),
                Token::Symbol("{") => braces += 1,
                Token::Symbol("}") => braces -= 1,
                _ => {}
            }
            let in_header = is_header && parentheses > 0;
            let ends = token.is_symbol(&["}"]) || token.is_symbol(&[";"]) && !in_header;
            let goes_on = matches!(
                input.peek(),
                Some(Token::Keyword("else" | "elif" | "buteverytime") | Token::Word("otherwise"))
            );
            if ends && braces == 0 && !goes_on {
                break;
            }
        }
        match skipped {
            0 => Err(Rich::custom(input.span_since(&start), "expected a statement")),
            _ => Ok(StatementKind::ErrorNode(words)),
        }
    })
    .boxed()
}

/// Skips a line that did not parse, with the blocks that belong to it.
pub fn skip_line<'a>() -> Rule<'a, StatementKind> {
    custom(|input: &mut chumsky::input::InputRef<'a, '_, Tokens<'a>, Extra<'a>>| {
        let start = input.cursor();
        if matches!(input.peek(), None | Some(Token::Layout(Layout::Outdent))) {
            return Err(Rich::custom(input.span_since(&start), "expected a statement"));
        }
        let (mut depth, mut words) = (0usize, Vec::new());
        while let Some(token) = input.next() {
            match token {
                Token::Word(word) => words.push(word.into()),
                Token::Layout(Layout::Indent) => depth += 1,
                Token::Layout(Layout::Outdent) => depth = depth.saturating_sub(1),
                _ => {}
            }
            let goes_on = matches!(
                input.peek(),
                Some(Token::Layout(Layout::Indent) | Token::Keyword("else" | "elif"))
            );
            if matches!(token, Token::Layout(Layout::LineEnd | Layout::Outdent))
                && depth == 0
                && !goes_on
            {
                break;
            }
        }
        Ok(StatementKind::ErrorNode(words))
    })
    .boxed()
}
