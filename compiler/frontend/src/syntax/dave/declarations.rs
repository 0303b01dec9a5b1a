//! Declarations: types, storage classes, and the results of functions.

use chumsky::prelude::*;

use super::titles::{label, titled};
use crate::source::Span;
use crate::syntax::ast::{
    Declaration, Expression, Primitive, Statement, StatementKind, Storage, Type, TypeKind,
};
use crate::syntax::errors::CONTINUATION;
use crate::syntax::statement::sizes;
use crate::syntax::token::{Rule, any_word, list, name, symbol, word};
use crate::syntax::types::{array_of, primitive, spanned, with_dimensions};

pub(super) fn type_<'a>() -> Rule<'a, Type> {
    let element = primitive(&[
        ("int", Primitive::Int),
        ("float", Primitive::Float),
        ("double", Primitive::Float),
        ("bool", Primitive::Bool),
        ("str", Primitive::Text),
        ("char", Primitive::Text),
        ("tbl", Primitive::Table),
        ("rec", Primitive::Record),
        ("fld", Primitive::Column),
    ]);
    spanned(choice((array_of(element.clone()), element, word("auto").to(TypeKind::Auto))))
        .labelled("a type")
        .boxed()
}

#[derive(Clone, Copy, PartialEq)]
enum Specifier {
    Constant,
    Class(Storage),
}

pub(super) fn declaration(expression: Rule<Expression>) -> Rule<StatementKind> {
    let class = |text, storage| word(text).to(Specifier::Class(storage));
    // The storage classes are not reserved, so each is one only if more of the declaration follows.
    let specifier = choice((
        word("constant").to(Specifier::Constant),
        class("static", Storage::Static),
        class("extern", Storage::Extern),
        class("auto", Storage::Automatic),
    ));
    let specifiers = specifier
        .then_ignore(any_word().rewind())
        .labelled(CONTINUATION)
        .repeated()
        .collect::<Vec<_>>()
        .boxed();
    let titles = list("{", label(), "}").labelled(CONTINUATION).or_not().boxed();
    let typed = specifiers
        .clone()
        .then(type_().then(titles.clone()))
        .then(specifiers.clone())
        .then_ignore(name().rewind());
    let untyped = specifiers
        .filter(|given| !given.is_empty())
        .map_with(|given, extra| ((given, (Type::auto(extra.span()), None)), Vec::new()));

    let call = symbol("(").labelled(CONTINUATION).then(symbol(")")).or_not();
    let declarator = name()
        .then(call)
        .then(sizes(expression.clone()))
        .then(titles)
        .then(symbol("=").labelled(CONTINUATION).ignore_then(expression).or_not());
    typed
        .or(untyped)
        .then(
            declarator
                .separated_by(symbol(",").labelled(CONTINUATION))
                .at_least(1)
                .collect::<Vec<_>>(),
        )
        .validate(|(((before, (type_, shared_titles)), after), declarators), _, emitter| {
            let specifiers = [before, after].concat();
            let class = |specifier: &Specifier| match specifier {
                Specifier::Class(storage) => Some(*storage),
                Specifier::Constant => None,
            };
            let (storage, is_constant) =
                (specifiers.iter().find_map(class), specifiers.contains(&Specifier::Constant));
            let mut declarations = Vec::new();
            for ((((name, call), sizes), titles), mut value) in declarators {
                if let Some(titles) = titles.as_ref().or(shared_titles.as_ref()) {
                    value = titled(value, &type_, titles, name.span)
                        .map_err(|(span, message)| emitter.emit(Rich::custom(span, message)))
                        .ok();
                }
                let storage = if call.is_some() {
                    Storage::Result
                } else {
                    storage.unwrap_or(Storage::Automatic)
                };
                let plain = Declaration::plain(with_dimensions(type_.clone(), sizes.len()), name);
                declarations.push(Declaration { storage, is_constant, sizes, value, ..plain });
            }
            StatementKind::Declare(declarations)
        })
        .boxed()
}

/// Moves each `int f()` of the top level to the `def` that it describes.
pub(super) fn with_declared_results(
    mut statements: Vec<Statement>,
    report: &mut dyn FnMut(Span, String),
) -> Vec<Statement> {
    let mut results = Vec::new();
    for statement in &mut statements {
        if let StatementKind::Declare(declarations) = &mut statement.kind {
            results.extend(
                declarations.extract_if(.., |declaration| declaration.storage == Storage::Result),
            );
        }
    }
    let has_error_node =
        statements.iter().any(|statement| matches!(statement.kind, StatementKind::ErrorNode(_)));
    for Declaration { name, type_, .. } in results {
        let function = statements.iter_mut().find_map(|statement| match &mut statement.kind {
            StatementKind::Function(function) if function.name.text == name.text => Some(function),
            _ => None,
        });
        match function {
            Some(function) => function.result = type_,
            None if has_error_node => {}
            None => report(
                name.span,
                format!("`{0}()` declares a result, but this file has no `def {0}`", name.text),
            ),
        }
    }
    statements
}
