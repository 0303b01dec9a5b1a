//! The pieces from which each language's written types are made.

use chumsky::prelude::*;

use super::ast::{Primitive, Type, TypeKind};
use super::token::{Extra, Rule, Tokens, nothing, symbol, word};

pub fn primitive<'a>(table: &[(&'static str, Primitive)]) -> Rule<'a, TypeKind> {
    let rule = |&(text, primitive): &(_, _)| word(text).to(TypeKind::Primitive(primitive)).boxed();
    choice(table.iter().map(rule).collect::<Vec<_>>()).boxed()
}

pub fn spanned<'a>(kind: impl Parser<'a, Tokens<'a>, TypeKind, Extra<'a>> + 'a) -> Rule<'a, Type> {
    kind.map_with(|kind, extra| Type { kind, span: extra.span() }).boxed()
}

/// `T[]` and `T[][]`.
pub fn array_of<'a>(element: Rule<'a, TypeKind>) -> Rule<'a, TypeKind> {
    let brackets = symbol("[").then(symbol("]")).to(None).repeated().at_least(1).collect();
    spanned(element)
        .then(brackets.labelled("a name"))
        .map(|(element, sizes)| TypeKind::Array(Box::new(element), sizes))
        .boxed()
}

/// A type with the dimensions that are written after a name.
pub fn with_dimensions(type_: Type, count: usize) -> Type {
    let span = type_.span;
    let kind = match type_.kind {
        _ if count == 0 => return type_,
        TypeKind::Array(element, sizes) => {
            TypeKind::Array(element, vec![None; sizes.len() + count])
        }
        _ => TypeKind::Array(Box::new(type_), vec![None; count]),
    };
    Type { kind, span }
}

/// For a language in which no type is written.
pub fn no_type<'a>() -> Rule<'a, Type> {
    nothing()
}
