//! The notation of `stdlib`: DARN's statements under generic signatures.
//! `stdlib/README.md` describes it.

use chumsky::prelude::*;
use quintet_abi::Aggregate;

use super::ast::{
    Body, Effect, Function, Name, Parameter, Passing, Primitive, Reach, Statement, StatementKind,
    Type, TypeKind, TypeVariable,
};
use super::darn;
use super::expression::expression;
use super::statement::{Grammar, Semicolons, located, statement};
use super::token::{Rule, any_word, list, name, symbol, word};
use super::types::{primitive, spanned};
use crate::ir::{ExternalName, Intrinsic, TableOp};

/// A library function that the checker implements. `= builtin NAME` picks one, in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Builtin {
    Absolute,
    SquareRoot,
    Floor,
    Ceiling,
    Length,
    Rows,
    Columns,
    Zeros,
    Append,
    Notation,
    Convert,
    TypeOf,
    Assert,
    Option,
    AlongAxis,
    #[strum(disabled)]
    Table(TableOp),
}

impl Body {
    /// The runtime function that a native or a table operator calls.
    pub fn runtime_function(&self) -> Option<(ExternalName, Effect)> {
        match self {
            Body::Native { name, effect } => Some((name.clone(), *effect)),
            Body::Builtin(Builtin::Table(op)) => {
                Some((ExternalName::new(op.info().kernel), op.info().effect))
            }
            Body::Builtin(_) | Body::Statements(_) => None,
        }
    }
}

impl Function {
    /// The table operator whose result this function gives.
    pub fn table_op(&self) -> Option<TableOp> {
        match (&self.body, self.intrinsic) {
            (&Body::Builtin(Builtin::Table(op)), _) | (_, Some(Intrinsic::Table(op))) => Some(op),
            _ => None,
        }
    }
}

pub fn file(text: &str) -> Rule<'_, Vec<Statement>> {
    let grammar =
        statement(text, Semicolons::Required, expression(&darn::DIALECT), type_(), darn::forms);
    let function = function(&grammar).map(|function| StatementKind::Function(Box::new(function)));
    located(function.boxed()).repeated().collect().boxed()
}

fn function<'a>(grammar: &Grammar<'a>) -> Rule<'a, Function> {
    let native = choice(
        [("pure", Effect::Pure), ("native", Effect::MayStop), ("world", Effect::World)]
            .map(|(text, effect)| word(text).to(effect)),
    )
    .then(name());
    let elsewhere = choice((
        native
            .map(|(effect, symbol)| Body::Native { name: ExternalName::new(&symbol.text), effect }),
        word("builtin")
            .ignore_then(table_op().map(Builtin::Table).or(variant()))
            .map(Body::Builtin),
    ));
    let intrinsic = word("as")
        .ignore_then(table_op().map(Intrinsic::Table).or(word("range").to(Intrinsic::Range)));
    let body =
        elsewhere.delimited_by(symbol("="), symbol(";")).or(grammar.braces().map(Body::Statements));
    choice((
        word("each").to(Reach::Elementwise),
        word("rowwise").to(Reach::RowWise),
        word("flat").to(Reach::Flat),
        empty().to(Reach::AsDeclared),
    ))
    .then(grammar.type_.clone())
    .then(any_word())
    .then(list("(", parameter(grammar), ")"))
    .then(intrinsic.or_not())
    .then(body)
    .map(|(((((reach, result), name), parameters), intrinsic), body)| Function {
        name,
        parameters,
        result,
        body,
        guards: Vec::new(),
        reach,
        intrinsic,
    })
    .boxed()
}

/// A word that names a variant of `T`.
fn variant<'a, T: std::str::FromStr + 'a>() -> Rule<'a, T> {
    any_word().map(|word| word.text.parse().ok()).filter(Option::is_some).unwrapped().boxed()
}

fn table_op<'a>() -> Rule<'a, TableOp> {
    let named = |word: Name| {
        Aggregate::ALL.iter().copied().find(|own| format!("{own:?}").to_lowercase() == *word.text)
    };
    let aggregate = any_word().map(named).filter(Option::is_some).unwrapped();
    let aggregate = word("aggregate").then(symbol(".")).ignore_then(aggregate);
    word("table")
        .then(symbol("."))
        .ignore_then(aggregate.map(TableOp::Aggregate).or(variant()))
        .boxed()
}

fn parameter<'a>(grammar: &Grammar<'a>) -> Rule<'a, Parameter> {
    let default = grammar.expression.clone();
    let passing = choice((
        symbol("...").to((Passing::Rest, None)),
        symbol(":").then(symbol("...")).to((Passing::Extra, None)),
        symbol(":").to(Passing::NameOnly).then(default.clone().or_not()),
        empty().to(Passing::Either).then(symbol("=").ignore_then(default).or_not()),
    ));
    word("own")
        .or_not()
        .then(grammar.type_.clone())
        .then(name())
        .then(passing)
        .map(|(((own, type_), name), (passing, default))| Parameter {
            name,
            type_,
            passing,
            default,
            is_owned: own.is_some(),
        })
        .boxed()
}

fn type_<'a>() -> Rule<'a, Type> {
    #[derive(Clone)]
    enum Suffix {
        Simple(fn(Box<Type>) -> TypeKind),
        Dimensions(Vec<Option<std::rc::Rc<str>>>),
    }
    let variable = |text, variable| word(text).to(TypeKind::Variable(variable));
    let dimension = name().map(|name| name.text).or_not().delimited_by(symbol("["), symbol("]"));
    let suffix = choice((
        symbol("?").to(Suffix::Simple(TypeKind::Optional)),
        symbol("[").then(symbol("...")).then(symbol("]")).to(Suffix::Simple(TypeKind::AnyArray)),
        dimension.repeated().at_least(1).collect().map(Suffix::Dimensions),
        word("map").then(any_word().rewind()).to(Suffix::Simple(TypeKind::Map)),
        word("column").then(any_word().rewind()).to(Suffix::Simple(TypeKind::Column)),
        word("grouped").then(any_word().rewind()).to(Suffix::Simple(TypeKind::Grouped)),
        word("matrix").to(Suffix::Simple(TypeKind::Matrix)),
        word("values").then(any_word().rewind()).to(Suffix::Simple(TypeKind::Values)),
    ));
    recursive(|type_| {
        let field = type_.then(name()).map(|(type_, name)| (name, type_));
        let base = choice((
            darn::element_type(),
            primitive(&[
                ("void", Primitive::Void),
                ("never", Primitive::Never),
                ("size", Primitive::Size),
                ("any", Primitive::Any),
                ("tagged", Primitive::Tagged),
                ("column", Primitive::Column),
                ("table", Primitive::Table),
                ("groups", Primitive::Groups),
                ("chunks", Primitive::Chunks),
            ]),
            word("auto").to(TypeKind::Auto),
            variable("T", TypeVariable::Anything),
            variable("Number", TypeVariable::Number),
            variable("Integer", TypeVariable::Integer),
            variable("Real", TypeVariable::Real),
            variable("Key", TypeVariable::Key),
            word("record").ignore_then(list("{", field.boxed(), "}")).map(TypeKind::Record),
        ));

        spanned(base)
            .foldl_with(suffix.repeated(), |inner, suffix, extra| {
                let kind = match suffix {
                    Suffix::Simple(build) => build(Box::new(inner)),
                    Suffix::Dimensions(sizes) => TypeKind::Array(Box::new(inner), sizes),
                };
                Type { kind, span: extra.span() }
            })
            .boxed()
    })
    .boxed()
}
