//! Better words for a line that does not parse because it is written as in another language.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::token::{Spanned, Token};

/// What to report for this syntax error.
pub fn advised(error: Diagnostic, tokens: &[Spanned]) -> Diagnostic {
    let line = line_at(error.span, tokens);
    counting_loop(line).or_else(|| function_without_def(line)).unwrap_or(error)
}

fn line_at<'t, 'a>(place: Span, tokens: &'t [Spanned<'a>]) -> &'t [Spanned<'a>] {
    let is_layout = |(token, _): &Spanned| matches!(token, Token::Layout(_));
    let position = tokens.partition_point(|(_, span)| span.end <= place.start);
    let start = tokens[..position].iter().rposition(is_layout).map_or(0, |layout| layout + 1);
    tokens[start..].split(is_layout).next().unwrap_or_default()
}

/// `for (int i = 0; i < n; i++):`
fn counting_loop(line: &[Spanned]) -> Option<Diagnostic> {
    let [(Token::Keyword("for"), keyword), rest @ ..] = line else { return None };
    let (token, span) = rest
        .iter()
        .find(|(token, _)| matches!(token, Token::Word("in") | Token::Symbol(":" | ";")))?;
    token.is_symbol(&[";"]).then(|| {
        Diagnostic::new(
            keyword.to(*span),
            "`for` goes over values, and has no start, condition and step",
        )
        .label("to count, write `for i in range(n):`")
    })
}

/// `void f():`, `int[] f(int n):` or `function f(n):`
fn function_without_def(line: &[Spanned]) -> Option<Diagnostic> {
    let open = line.iter().position(|(token, _)| token.is_symbol(&["("]))?;
    let close = line.iter().position(|(token, _)| token.is_symbol(&[")"]))?;
    let [(first, start), brackets @ .., (Token::Word(name), end)] = &line[..open] else {
        return None;
    };
    let stands_for_def = matches!(
        first,
        Token::Word(_) | Token::Keyword("int" | "float" | "bool" | "str" | "tbl" | "rec" | "fld")
    );
    let is_header = stands_for_def
        && brackets.iter().all(|(token, _)| token.is_symbol(&["[", "]"]))
        && line.get(close + 1)?.0.is_symbol(&[":"]);
    is_header.then(|| {
        Diagnostic::new(start.to(*end), format!("a function starts with `def`, not {first}"))
            .label(format!("write `def {name}`"))
    })
}
