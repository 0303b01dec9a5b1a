//! JME: untyped functions, and vectors, matrices and maps in braces.

use chumsky::prelude::*;

use super::ast::{Argument, Expression, ExpressionKind, Function, Name, Statement, StatementKind};
use super::errors::CONTINUATION;
use super::expression::{Access, Dialect, expression};
use super::lexer::Lexicon;
use super::statement::{Grammar, Semicolons, statement};
use super::token::{Rule, any_word, list, name, symbol, word};
use super::types::no_type;
use super::{Syntax, prepare};

pub const SYNTAX: Syntax = Syntax { lexicon: LEXICON, prepare: prepare::common, grammar: file };

const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "false", "function", "null", "then", "true", "has", "length", "height", "in", "key",
    ],
    operand_starts: &["true", "false", "null"],
    operand_ends: &["true", "false", "null", "length", "height"],
    ..Lexicon::PLAIN
};

const DIALECT: Dialect = Dialect { literals, accesses, ..Dialect::PLAIN };

fn file(text: &str) -> Rule<'_, Vec<Statement>> {
    statement(text, Semicolons::Required, expression(&DIALECT), no_type(), forms).file()
}

fn forms<'a>(grammar: &Grammar<'a>) -> Vec<Rule<'a, StatementKind>> {
    let then = word("then").labelled(CONTINUATION).or_not();
    let arm = grammar.parenthesised().then_ignore(then).then(grammar.statement.clone()).boxed();
    let function = word("function")
        .ignore_then(name())
        .then(list("(", name(), ")").or_not())
        .then(grammar.braces())
        .map(|((name, parameters), body)| {
            Function::untyped(name, parameters.unwrap_or_default(), body)
        });
    vec![
        // A vector or a map may open an expression, and only otherwise does a brace open a block.
        symbol("{")
            .rewind()
            .ignore_then(grammar.expression.clone())
            .then_ignore(symbol(";"))
            .map(StatementKind::Expression)
            .boxed(),
        grammar.block(),
        grammar.branches(
            arm,
            word("if"),
            word("else").ignore_then(word("if")).boxed(),
            word("else"),
        ),
        grammar.while_loop(word("while")),
        grammar.for_each(),
        grammar.counting_loop(None),
        grammar.jump(),
        grammar.include(),
        function.map(|function| StatementKind::Function(Box::new(function))).boxed(),
        grammar.expression_statement(),
    ]
}

fn literals(whole: Rule<Expression>) -> Rule<ExpressionKind> {
    let value = symbol("=>").labelled(CONTINUATION).ignore_then(whole.clone());
    let braces = list("{", whole.clone().then(value.or_not()).boxed(), "}").validate(
        |entries, _, emitter| {
            let is_map = entries.first().is_none_or(|(_, value)| value.is_some());
            if let Some((odd, _)) = entries.iter().find(|(_, value)| value.is_some() != is_map) {
                emitter.emit(Rich::custom(
                    odd.span,
                    "in a map every entry is `key => value`, and in a vector none is",
                ));
                return ExpressionKind::ErrorNode;
            }
            match is_map {
                true => ExpressionKind::Map(
                    entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect(),
                ),
                false => {
                    ExpressionKind::Array(entries.into_iter().map(|(element, _)| element).collect())
                }
            }
        },
    );
    let size = whole.clone().delimited_by(symbol("["), symbol("]"));
    let blank = size.clone().then(size.labelled(CONTINUATION).or_not());
    let has = word("has").rewind().ignore_then(any_word()).then(list("(", whole, ")"));
    choice((
        braces.boxed(),
        blank
            .map(|(first, second)| {
                ExpressionKind::Blank([first].into_iter().chain(second).collect())
            })
            .boxed(),
        has.map(|(function, values)| has_call(function, values)).boxed(),
        word("null").to(ExpressionKind::None).boxed(),
    ))
    .boxed()
}

fn has_call(function: Name, values: Vec<Expression>) -> ExpressionKind {
    ExpressionKind::Call {
        function,
        arguments: values.into_iter().map(Argument::positional).collect(),
    }
}

/// `m.has(key)` is `has(m, key)`.
fn accesses(whole: Rule<Expression>) -> Rule<Access> {
    let method = symbol(".").ignore_then(word("has").rewind()).ignore_then(any_word());
    method
        .then(list("(", whole, ")"))
        .map(|(function, values)| Access::Method(function, values))
        .boxed()
}
