//! Passes over the tokens, between the lexer and the parser.

use super::lexer::Lexicon;
use super::token::{Layout, Spanned, Token};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

const NESTING_LIMIT: usize = 256;

/// All that a language needs if its line breaks mean nothing.
pub fn common<'a>(
    tokens: Vec<Spanned<'a>>,
    lexicon: &Lexicon,
    _: &str,
    _: &mut Vec<Diagnostic>,
) -> Vec<Spanned<'a>> {
    split_double_minus(tokens, lexicon, None)
}

pub fn check_nesting(tokens: &[Spanned]) -> Result<(), Diagnostic> {
    let mut depth = 0usize;
    // Prefix operators nest as deeply as brackets do, and so do statements without braces.
    let (mut signs, mut headers, mut header_depth) = (0, 0, 0);
    for (token, span) in tokens {
        let is_sign = token.is_symbol(&["-", "+", "!", "--", "++", "~"])
            || matches!(token, Token::Word("not") | Token::Keyword("not"));
        signs = if is_sign { signs + 1 } else { 0 };
        if matches!(token, Token::Keyword("if" | "while" | "for")) {
            (headers, header_depth) = (headers + 1, depth);
        } else if depth <= header_depth
            && (token.is_symbol(&[";", "{", "}"]) || matches!(token, Token::Layout(_)))
        {
            headers = 0;
        }
        if token.is_symbol(&["(", "[", "{"]) || *token == Token::Layout(Layout::Indent) {
            depth += 1;
        } else if token.is_symbol(&[")", "]", "}"]) || *token == Token::Layout(Layout::Outdent) {
            depth = depth.saturating_sub(1);
        }
        if depth.max(signs).max(headers) > NESTING_LIMIT {
            let message =
                format!("this is nested more deeply than the limit of {NESTING_LIMIT} levels");
            return Err(Diagnostic::new(*span, message));
        }
    }
    Ok(())
}

fn starts_operand(token: &Token, lexicon: &Lexicon) -> bool {
    match token {
        Token::Word(word) => !matches!(*word, "and" | "or"),
        Token::Keyword(word) => *word == "none" || lexicon.operand_starts.contains(word),
        _ => token.is_literal() || token.is_symbol(&["(", "[", "~"]),
    }
}

/// For each token, whether an operand can end with it. The `)` of `if (c)` ends none.
pub fn operand_ends(tokens: &[Spanned], lexicon: &Lexicon) -> Vec<bool> {
    let mut headers = Vec::new();
    let mut previous = None;
    let ends_operand = |(token, _): &'_ Spanned<'_>| {
        let follows_header_word = previous.replace(matches!(
            token,
            Token::Keyword(word) if ["if", "while", "for"].contains(word) || lexicon.headers.contains(word)
        ));
        match token {
            Token::Symbol("(") => {
                headers.push(follows_header_word == Some(true));
                false
            }
            Token::Symbol(")") => headers.pop() != Some(true),
            Token::Keyword(word) => *word == "none" || lexicon.operand_ends.contains(word),
            Token::Symbol(symbol) => *symbol == "]",
            Token::Layout(_) => false,
            _ => true,
        }
    };
    tokens.iter().map(ends_operand).collect()
}

/// Splits `--` between two operands into two minus signs. Where a line break can end a statement,
/// `lines` is the source text, so that a `--` at the end of a line stays a decrement.
pub fn split_double_minus<'a>(
    tokens: Vec<Spanned<'a>>,
    lexicon: &Lexicon,
    lines: Option<&str>,
) -> Vec<Spanned<'a>> {
    let ends = operand_ends(&tokens, lexicon);
    let mut split = Vec::with_capacity(tokens.len());
    for (index, (token, span)) in tokens.iter().enumerate() {
        let is_between_operands = index > 0
            && ends[index - 1]
            && tokens.get(index + 1).is_some_and(|(next, place)| {
                starts_operand(next, lexicon)
                    && !lines.is_some_and(|text| super::errors::has_line_break(text, *span, *place))
            });
        if token.is_symbol(&["--"]) && is_between_operands {
            let middle = span.start + 1;
            split.push((Token::Symbol("-"), Span { end: middle, ..*span }));
            split.push((Token::Symbol("-"), Span { start: middle, ..*span }));
        } else {
            split.push((token.clone(), *span));
        }
    }
    split
}
