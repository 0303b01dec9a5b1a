//! DaMPL: conditions without parentheses, named tuples, dictionaries and growing arrays.

use chumsky::prelude::*;

use super::ast::{
    Expression, ExpressionKind, Function, Name, Parameter, Passing, Statement, StatementKind,
    Subscript,
};
use super::errors::CONTINUATION;
use super::expression::{Access, Dialect, expression};
use super::lexer::Lexicon;
use super::statement::{Grammar, Semicolons, located, statement};
use super::token::{Rule, any_word, list, name, symbol, word};
use super::types::no_type;
use super::{Syntax, prepare};

pub const SYNTAX: Syntax = Syntax { lexicon: LEXICON, prepare: prepare::common, grammar: file };

const LEXICON: Lexicon = Lexicon {
    keywords: &["and", "fun", "in", "include", "not", "or", "tuple", "True", "False"],
    operand_starts: &["True", "False"],
    ..Lexicon::PLAIN
};

const DIALECT: Dialect =
    Dialect { literals, accesses, has_tight_not: true, labels_with_equals: true, ..Dialect::PLAIN };

/// Where a function's extra named arguments arrive.
const OPTIONS: &str = "_opt";

fn file(text: &str) -> Rule<'_, Vec<Statement>> {
    statement(text, Semicolons::Required, expression(&DIALECT), no_type(), forms).file()
}

fn forms<'a>(grammar: &Grammar<'a>) -> Vec<Rule<'a, StatementKind>> {
    // Every body is in braces, and no condition needs parentheses.
    let grammar = &grammar.with_bodies(located(grammar.braces().map(StatementKind::Block).boxed()));
    let function = word("fun")
        .ignore_then(cased(name(), false, "a function's name"))
        .then(list("(", name(), ")"))
        .then(grammar.braces())
        .map(|((name, parameters), body)| {
            StatementKind::Function(Box::new(with_options(Function::untyped(
                name, parameters, body,
            ))))
        });
    let tuple = word("tuple")
        .ignore_then(cased(name(), true, "a tuple's name"))
        .then(list("{", cased(any_word(), false, "a tuple's label"), "}"))
        .then_ignore(grammar.end())
        .map(|(name, labels)| StatementKind::Tuple { name, labels });
    vec![
        symbol(";").to(StatementKind::Block(Vec::new())).boxed(),
        grammar.branches(
            grammar.arm(),
            word("if"),
            word("else").ignore_then(word("if")).boxed(),
            word("else"),
        ),
        grammar.while_loop(word("while")),
        grammar.for_each(),
        grammar.counting_loop(None),
        grammar.jump(),
        grammar.include(),
        function.boxed(),
        tuple.boxed(),
        grammar.expression_statement(),
    ]
}

fn is_capitalised(name: &Name) -> bool {
    name.text.starts_with(char::is_uppercase)
}

fn cased<'a>(name: Rule<'a, Name>, needs_capital: bool, role: &'static str) -> Rule<'a, Name> {
    name.validate(move |name, _, emitter| {
        if is_capitalised(&name) != needs_capital {
            let case = if needs_capital { "a capital" } else { "a lowercase letter" };
            emitter.emit(Rich::custom(
                name.span,
                format!("{role} must start with {case}, and `{}` does not", name.text),
            ));
        }
        name
    })
    .boxed()
}

/// Every function takes extra named arguments, but only one that mentions `_opt` is given them.
fn with_options(mut function: Function) -> Function {
    let mut is_used = false;
    let is_options =
        |part: &Expression| matches!(&part.kind, ExpressionKind::Name(name) if &**name == OPTIONS);
    function.visit(&mut |statement| {
        is_used |= statement.expressions().iter().any(|whole| whole.has(&is_options))
    });
    let name = Name {
        text: OPTIONS.into(),
        span: crate::source::Span { start: function.name.span.end, ..function.name.span },
    };
    function.parameters.push(Parameter {
        passing: if is_used { Passing::Extra } else { Passing::Dropped },
        ..Parameter::untyped(name)
    });
    function
}

fn literals(whole: Rule<Expression>) -> Rule<ExpressionKind> {
    let entry = whole.clone().then_ignore(symbol(":")).then(whole.clone());
    let tuple_name =
        name().filter(is_capitalised).then_ignore(symbol("{").labelled(CONTINUATION).rewind());
    let tuple = tuple_name.then(list("{", whole.clone(), "}")).map(|(name, values)| {
        ExpressionKind::Record {
            name: Some(name),
            fields: values.into_iter().map(|value| (None, value)).collect(),
        }
    });
    choice((
        list("[", whole, "]").map(ExpressionKind::Array).boxed(),
        list("{", entry.boxed(), "}").map(ExpressionKind::Map).boxed(),
        tuple.boxed(),
        word("True").to(ExpressionKind::Bool(true)).boxed(),
        word("False").to(ExpressionKind::Bool(false)).boxed(),
    ))
    .boxed()
}

fn accesses(_: Rule<Expression>) -> Rule<Access> {
    let end = symbol("[").then(symbol("]")).to(Access::Index(vec![Subscript::End]));
    symbol("$").ignore_then(any_word()).map(Access::Field).or(end).boxed()
}
