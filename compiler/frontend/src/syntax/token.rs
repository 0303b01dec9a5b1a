//! Tokens, and the parsers that match one.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use chumsky::input::MappedInput;
use chumsky::prelude::*;

use super::ast::Name;
use crate::source::{FileId, Span};

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    /// A word that the language reserves.
    Keyword(&'a str),
    Symbol(&'a str),
    Integer(i128),
    Decimal(f64, f32),
    Character(char),
    Text(Rc<str>),
    Layout(Layout),
    /// Text that the lexer has already reported.
    BadString,
}

/// The tokens that stand for line breaks and indentation, where those are significant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    LineEnd,
    Indent,
    Outdent,
}

impl Token<'_> {
    pub fn is_symbol(&self, symbols: &[&str]) -> bool {
        matches!(self, Token::Symbol(symbol) if symbols.contains(symbol))
    }

    pub fn is_literal(&self) -> bool {
        !matches!(self, Token::Word(_) | Token::Keyword(_) | Token::Symbol(_) | Token::Layout(_))
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Token::Word(text) | Token::Keyword(text) | Token::Symbol(text) => {
                write!(formatter, "`{text}`")
            }
            Token::Integer(_) | Token::Decimal(..) => formatter.write_str("a number"),
            Token::Layout(Layout::LineEnd) => formatter.write_str("the end of the line"),
            Token::Layout(Layout::Indent) => formatter.write_str("an indented block"),
            Token::Layout(Layout::Outdent) => formatter.write_str("the end of the block"),
            Token::Character(_) => formatter.write_str("a character"),
            Token::Text(_) | Token::BadString => formatter.write_str("a string"),
        }
    }
}

impl chumsky::span::Span for Span {
    type Context = FileId;
    type Offset = u32;

    fn new(file: FileId, range: Range<u32>) -> Self {
        Span { file, start: range.start, end: range.end.max(range.start) }
    }

    fn context(&self) -> FileId {
        self.file
    }

    fn start(&self) -> u32 {
        self.start
    }

    fn end(&self) -> u32 {
        self.end
    }
}

pub type Spanned<'a> = (Token<'a>, Span);
pub type Tokens<'a> = MappedInput<'a, Token<'a>, Span, &'a [Spanned<'a>]>;
pub type Error<'a> = Rich<'a, Token<'a>, Span>;
pub type Extra<'a> = extra::Err<Error<'a>>;
/// Boxing every rule keeps the parsers' types, and so the compiler's own build, small.
pub type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;

pub fn symbol<'a>(text: &'static str) -> Rule<'a, Span> {
    just(Token::Symbol(text)).to_span().boxed()
}

/// This word, whether or not the language reserves it.
pub fn word<'a>(text: &'static str) -> Rule<'a, Span> {
    select! { Token::Word(found) | Token::Keyword(found) if found == text => () }
        .to_span()
        .labelled(format!("`{text}`"))
        .boxed()
}

/// Any word at all, as may follow `.` or label an argument.
pub fn any_word<'a>() -> Rule<'a, Name> {
    select! { Token::Word(text) | Token::Keyword(text) => text }
        .map_with(|text, extra| Name { text: text.into(), span: extra.span() })
        .labelled("a name")
        .boxed()
}

pub fn name<'a>() -> Rule<'a, Name> {
    select! { Token::Word(text) => text }
        .map_with(|text, extra| Name { text: text.into(), span: extra.span() })
        .labelled("a name")
        .boxed()
}

/// A string, as the name of a file or a field.
pub fn quoted_name<'a>() -> Rule<'a, Name> {
    select! { Token::Text(text) = extra => Name { text, span: extra.span() } }.boxed()
}

/// Items with commas between, inside a pair of symbols.
pub fn list<'a, T: 'a>(
    open: &'static str,
    item: Rule<'a, T>,
    close: &'static str,
) -> Rule<'a, Vec<T>> {
    let items = item.separated_by(symbol(",")).allow_trailing().collect();
    items.delimited_by(symbol(open), symbol(close)).boxed()
}

/// Never matches, and is never asked for in a message.
pub fn nothing<'a, T: 'a>() -> Rule<'a, T> {
    chumsky::primitive::select(|_, _| None).labelled(super::errors::CONTINUATION).boxed()
}
