//! Regroups tokens as other languages would, and splits them into statements and headers.

use std::ops::Range;

use crate::language::style::Style;
use crate::source::Span;
use crate::syntax::token::{Spanned, Token};

/// A token, or several that are one sign in another language.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub text: &'a str,
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
    /// Whether it is a name or a literal.
    pub is_atom: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Word,
    Number,
    Text,
    Sign,
}

/// Longest first.
const FOREIGN_SIGNS: &str = "%in% %<>% %>% %*% %/% === !== **= <<- <<= >>= ** << >> <> <- -> |> \
                             %% .* ./ .^ :: := ~= =< ^= &= |= ??";

/// Words that start a statement or join two operands, here or elsewhere.
const NO_OPERANDS: &str = "if elif else while for return in is not and or AND OR NOT then \
                           butthistime buteverytime lambda";

const HEADERS: &str = "if elif elseif else while for foreach do try catch finally switch match \
                       class struct enum function fun func fn def repeat otherwise public typedef";

/// How far back a search goes, so that no text takes quadratic time.
const NEARBY: usize = 16;

/// Whether the text is one of the space-separated choices.
pub fn among(text: &str, choices: &str) -> bool {
    choices.split(' ').any(|choice| choice == text)
}

impl Piece<'_> {
    pub fn is(&self, choices: &str) -> bool {
        among(self.text, choices)
    }

    pub fn is_boundary(&self) -> bool {
        self.is("; { }")
    }

    pub fn ends_operand(&self) -> bool {
        self.is_atom || self.is(") ] }")
    }
}

pub fn pieces<'a>(tokens: &[Spanned], source: &'a str) -> Vec<Piece<'a>> {
    let mut pieces: Vec<Piece> = Vec::with_capacity(tokens.len());
    for (index, (token, span)) in tokens.iter().enumerate() {
        let previous_end = pieces.last().map_or(0, |previous| previous.span.end);
        if span.start < previous_end {
            continue;
        }
        let rest = &source[span.start as usize..];
        let kind = match token {
            Token::Word(_) | Token::Keyword(_) => Kind::Word,
            Token::Symbol(_) => Kind::Sign,
            Token::Integer(_) | Token::Decimal(..) => Kind::Number,
            _ if rest.starts_with(['"', '\'', '“', '”', '‘', '’']) => Kind::Text,
            _ if rest.starts_with(|first: char| first.is_ascii_digit()) => Kind::Number,
            _ => Kind::Sign,
        };
        let ends_with_token = |end: &u32| tokens[index..].iter().take(4).any(|it| it.1.end == *end);
        let foreign = FOREIGN_SIGNS.split(' ').filter(|sign| rest.starts_with(sign));
        let end = foreign.map(|sign| span.start + sign.len() as u32).find(ends_with_token);
        let span = Span { end: end.unwrap_or(span.end), ..*span };
        let starts_line =
            index == 0 || source[previous_end as usize..span.start as usize].contains('\n');
        let text = &source[span.range()];
        let is_dotted = rest.starts_with("is.") || pieces.last().is_some_and(|last| last.is("."));
        let is_atom = kind != Kind::Sign && (is_dotted || !among(text, NO_OPERANDS));
        pieces.push(Piece { text, kind, span, starts_line, is_atom });
    }
    pieces
}

/// Each simple statement without its `;`, and each header without its brace. Indentation and
/// missing semicolons make no difference, since the text may be in any language.
pub fn clauses(pieces: &[Piece], style: &Style) -> Vec<Range<usize>> {
    let (mut clauses, mut open, mut start) = (Vec::new(), Vec::new(), 0);
    for (index, piece) in pieces.iter().enumerate() {
        if open.is_empty() && index > start && breaks(&pieces[index - 1], piece, style) {
            clauses.push(start..index);
            start = index;
        }
        let is_boundary = match piece.text {
            ";" => !pieces[start].is("for") && open.last().is_none_or(|open| *open == "("),
            "{" => open.is_empty() && opens_block(&pieces[start..index], &pieces[index + 1..]),
            "}" => !open.iter().rev().take(NEARBY).any(|open| *open == "{"),
            _ => false,
        };
        if is_boundary {
            clauses.extend((index > start).then_some(start..index));
            start = index + 1;
            open.clear();
        } else if piece.is("( [ {") {
            open.push(piece.text);
        } else if piece.is(") ] }") {
            open.pop();
        }
    }
    clauses.extend((pieces.len() > start).then_some(start..pieces.len()));
    clauses
}

fn breaks(before: &Piece, after: &Piece, style: &Style) -> bool {
    let joins =
        |piece: &Piece| piece.is("and or && || & | * / % ^ . == != < <= > >= %>% |> ? << \\ =");
    // Where line breaks end statements, a line may start with a number's sign.
    let is_continued = joins(after) || after.is("+ - :") && !style.is_indented();
    after.starts_line && !(is_continued || joins(before) || before.is("+ - ,"))
}

fn opens_block(clause: &[Piece], after: &[Piece]) -> bool {
    let (Some(first), Some(last)) = (clause.first(), clause.last()) else { return true };
    match last.kind {
        _ if last.is("]") && clause.iter().rev().take(NEARBY).any(|piece| piece.is("new")) => false,
        Kind::Sign => last.is(") ] : ++ -- =>"),
        _ if last.is("return in print") => false,
        _ => first.is(HEADERS) || after.first().is_some_and(|next| next.starts_line),
    }
}
