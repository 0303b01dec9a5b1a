//! Indentation as tokens: where DAVE's lines end, and its blocks open and close.

use super::errors::has_line_break;
use super::token::{Layout, Spanned, Token};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// The blanks before a token on its line. `None` if that line starts inside a comment.
fn indentation(text: &str, gap_start: usize, token: Span) -> Option<Span> {
    let start = text[..token.start as usize].rfind('\n').map_or(0, |end| end + 1);
    let gap = text.get(gap_start..start).unwrap_or_default();
    let is_in_comment =
        gap.rfind("/*") > gap.rfind("*/") && text[start..token.start as usize].contains("*/");
    let blanks = text[start..].find(|found: char| !found.is_whitespace()).unwrap_or(0);
    (!is_in_comment).then(|| Span::new(token.file, start..start + blanks))
}

/// Adds the layout tokens. Line breaks inside brackets are ignored.
pub fn insert<'a>(
    tokens: Vec<Spanned<'a>>,
    text: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Spanned<'a>> {
    let mut laid_out: Vec<Spanned> = Vec::with_capacity(tokens.len());
    let (mut levels, mut brackets, mut first_indented) = (Vec::<usize>::new(), 0usize, None);
    let mut previous: Option<Span> = None;
    for (token, span) in tokens {
        let after_previous = previous.map(|before| Span { start: before.end, ..before });
        if brackets == 0 && previous.is_none_or(|before| has_line_break(text, before, span)) {
            let opens_block = laid_out.last().is_some_and(|(last, _)| last.is_symbol(&[":"]));
            laid_out.extend(after_previous.map(|end| (Token::Layout(Layout::LineEnd), end)));
            if let Some(blanks) =
                indentation(text, previous.map_or(0, |before| before.end as usize), span)
            {
                let is_mixed = check_blanks(text, blanks, &mut first_indented, diagnostics);
                let here = Span { end: span.start, ..span };
                // A line that has been reported is put where it most likely belongs.
                let current = levels.last().copied().unwrap_or(0);
                let width = if is_mixed {
                    current + usize::from(opens_block)
                } else {
                    text[blanks.range()].chars().count()
                };
                if levels.is_empty() {
                    levels.push(width);
                } else if width > current && opens_block {
                    levels.push(width);
                    laid_out.push((Token::Layout(Layout::Indent), here));
                } else if width > current {
                    diagnostics.push(Diagnostic::new(
                        span,
                        "this line is indented, but the one before it opens no block with `:`",
                    ));
                } else {
                    while levels.len() > 1 && width <= levels[levels.len() - 2] {
                        levels.pop();
                        laid_out
                            .push((Token::Layout(Layout::Outdent), after_previous.unwrap_or(here)));
                    }
                    if levels.last() != Some(&width) {
                        diagnostics.push(Diagnostic::new(
                            span,
                            "this line's indentation matches no block that it is in",
                        ));
                    }
                }
            }
        }
        if token.is_symbol(&["(", "[", "{"]) {
            brackets += 1;
        } else if token.is_symbol(&[")", "]", "}"]) {
            brackets = brackets.saturating_sub(1);
        }
        previous = Some(span);
        laid_out.push((token, span));
    }
    if let Some(last) = previous {
        let end = Span { start: last.end, ..last };
        laid_out.push((Token::Layout(Layout::LineEnd), end));
        laid_out.extend(levels.iter().skip(1).map(|_| (Token::Layout(Layout::Outdent), end)));
    }
    laid_out
}

/// A file is indented with tabs or with spaces, as its first indented line is.
/// Returns whether these blanks break that.
fn check_blanks(
    text: &str,
    blanks: Span,
    first: &mut Option<Span>,
    diagnostics: &mut Vec<Diagnostic>,
) -> bool {
    if blanks.range().is_empty() {
        return false;
    }
    let first = *first.get_or_insert(blanks);
    let uses_tabs = text[first.range()].starts_with('\t');
    let is_mixed = text[blanks.range()].chars().any(|blank| (blank == '\t') != uses_tabs);
    const MESSAGE: &str = "this indentation mixes tabs and spaces";
    if is_mixed
        && !diagnostics
            .iter()
            .any(|earlier| earlier.message == MESSAGE && earlier.span.file == blanks.file)
    {
        let (usual, other) = if uses_tabs { ("tabs", "spaces") } else { ("spaces", "a tab") };
        let mut diagnostic = Diagnostic::new(blanks, MESSAGE).label(format!("this has {other}"));
        if first != blanks {
            diagnostic = diagnostic.related(first, format!("the file is indented with {usual}"));
        }
        diagnostics.push(diagnostic);
    }
    is_mixed
}
