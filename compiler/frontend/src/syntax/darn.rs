//! DARN: Java-like statements, with matrix and tuple types and literals.

use chumsky::prelude::*;

use super::ast::{Expression, ExpressionKind, Primitive, Statement, StatementKind, Type, TypeKind};
use super::errors::CONTINUATION;
use super::expression::{Dialect, expression};
use super::lexer::{Lexicon, SingleQuotes};
use super::statement::{Grammar, Semicolons, statement};
use super::token::{Rule, list, word};
use super::types::{array_of, primitive, spanned};
use super::{Syntax, prepare};

pub const SYNTAX: Syntax = Syntax { lexicon: LEXICON, prepare: prepare::common, grammar: file };

const LEXICON: Lexicon = Lexicon {
    keywords: &["elif", "void", "true", "false", "int", "float", "char", "bool", "string"],
    operand_starts: &["true", "false", "int", "float", "char", "bool"],
    operand_ends: &["true", "false"],
    headers: &["elif"],
    single_quotes: SingleQuotes::Character,
    ..Lexicon::PLAIN
};

pub const DIALECT: Dialect = Dialect { literals, has_tuples: true, ..Dialect::PLAIN };

fn file(text: &str) -> Rule<'_, Vec<Statement>> {
    statement(text, Semicolons::Required, expression(&DIALECT), type_(), forms).file()
}

pub fn forms<'a>(grammar: &Grammar<'a>) -> Vec<Rule<'a, StatementKind>> {
    let another_arm = word("elif").or(word("else").ignore_then(word("if"))).boxed();
    vec![
        grammar.block(),
        grammar.branches(grammar.arm(), word("if"), another_arm, word("else")),
        grammar.while_loop(word("while")),
        grammar.for_each(),
        grammar.counting_loop(Some(grammar.declaration())),
        grammar.jump(),
        grammar.include(),
        grammar
            .typed_function()
            .map(|function| StatementKind::Function(Box::new(function)))
            .boxed(),
        grammar.declaration().then_ignore(grammar.end()).boxed(),
        grammar.expression_statement(),
    ]
}

/// `[1, 2]` is an array. More brackets after it are more rows, never an index.
fn literals(whole: Rule<Expression>) -> Rule<ExpressionKind> {
    let group = list("[", whole, "]").map_with(|items, extra| Expression {
        kind: ExpressionKind::Array(items),
        span: extra.span(),
    });
    let more = group.clone().labelled(CONTINUATION).repeated().collect::<Vec<_>>();
    group
        .then(more)
        .map(|(first, more)| match more.is_empty() {
            true => first.kind,
            false => ExpressionKind::Array(std::iter::once(first).chain(more).collect()),
        })
        .boxed()
}

pub fn element_type<'a>() -> Rule<'a, TypeKind> {
    primitive(&[
        ("int", Primitive::Int),
        ("long", Primitive::Long),
        ("float", Primitive::Float),
        ("double", Primitive::Double),
        ("char", Primitive::Char),
        ("bool", Primitive::Bool),
        ("string", Primitive::Text),
    ])
}

fn type_<'a>() -> Rule<'a, Type> {
    let element = spanned(element_type()).map(Box::new);
    spanned(choice((
        element.clone().then_ignore(word("matrix").labelled("a name")).map(TypeKind::Matrix),
        element.clone().then_ignore(word("tuple").labelled("a name")).map(TypeKind::Tuple),
        array_of(element_type()),
        element_type(),
        primitive(&[("void", Primitive::Void)]),
        word("auto").to(TypeKind::Auto),
    )))
    .labelled("a type")
    .boxed()
}
