//! DAVE: indented blocks, storage classes, and records and tables with titles.

use chumsky::prelude::*;

use super::ast::{
    Argument, Body, Declaration, Expression, ExpressionKind, Function, Name, Parameter, Primitive,
    Statement, StatementKind, Storage, Type, TypeKind,
};
use super::errors::{CONTINUATION, damaged_line};
use super::expression::{Dialect, argument, expression};
use super::lexer::{Lexicon, SingleQuotes};
use super::statement::located;
use super::token::{Layout, Rule, Spanned, Token, any_word, list, name, symbol, word};
use super::types::{array_of, primitive, spanned, with_dimensions};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "int", "float", "bool", "str", "tbl", "rec", "fld", "elif", "true", "false", "def",
        "constant",
    ],
    single_quotes: SingleQuotes::String,
    ..Lexicon::PLAIN
};

const DIALECT: Dialect = Dialect { literals, has_one_comparison_level: true, ..Dialect::PLAIN };

const LONGEST_NAME: usize = 31;

/// Lays the tokens out, holds names to their limit, and marks each `print` that starts a statement.
pub fn prepare<'a>(
    tokens: Vec<Spanned<'a>>,
    text: &str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Spanned<'a>> {
    let mut tokens = super::layout::insert(tokens, text, diagnostics);
    for index in 0..tokens.len() {
        let (Token::Word(text), span) = tokens[index] else { continue };
        let previous = index.checked_sub(1).map(|previous| &tokens[previous].0);
        let next = &tokens[index + 1].0;
        let is_label = previous.is_some_and(|previous| {
            previous.is_symbol(&["."])
                || previous.is_symbol(&["(", "{", ","]) && next.is_symbol(&[":"])
        });
        if text.chars().count() > LONGEST_NAME && !is_label {
            let message =
                format!("the name `{text}` is longer than the limit of {LONGEST_NAME} characters");
            diagnostics.push(Diagnostic::new(span, message));
        }
        let starts_statement = previous.is_none_or(|previous| {
            matches!(previous, Token::Layout(_)) || previous.is_symbol(&[";", ":"])
        });
        if text == "print"
            && starts_statement
            && !next.is_symbol(&["=", "+=", "-=", "*=", "/=", "%="])
        {
            tokens[index].0 = Token::Keyword(text);
        }
    }
    tokens
}

fn layout<'a>(layout: Layout) -> Rule<'a, ()> {
    just(Token::Layout(layout)).ignored().boxed()
}

pub fn file(_: &str) -> Rule<'_, Vec<Statement>> {
    let expression = expression(&DIALECT);
    let lines = recursive(|lines| {
        let simple = located(simple_statement(expression.clone())).labelled("a statement");
        let end = symbol(";").labelled(CONTINUATION).or_not().then(layout(Layout::LineEnd));
        let line = simple
            .separated_by(symbol(";").labelled(CONTINUATION))
            .at_least(1)
            .collect::<Vec<_>>()
            .then_ignore(end)
            .boxed();
        let indented = layout(Layout::LineEnd)
            .labelled("an indented block")
            .ignore_then(lines.delimited_by(layout(Layout::Indent), layout(Layout::Outdent)));
        let block = symbol(":").ignore_then(indented.or(line.clone())).boxed();
        let compound =
            located(compound_statement(expression.clone(), block)).labelled("a statement");
        let damaged = located(damaged_line()).map(|only| vec![only]);
        let any_line = compound.map(|only| vec![only]).or(line).recover_with(via_parser(damaged));
        any_line
            .repeated()
            .collect::<Vec<_>>()
            .map(|lines| lines.into_iter().flatten().collect())
            .boxed()
    });
    lines
        .validate(|statements, _, emitter| {
            with_declared_results(statements, &mut |span, message| {
                emitter.emit(Rich::custom(span, message))
            })
        })
        .boxed()
}

fn compound_statement<'a>(
    expression: Rule<'a, Expression>,
    block: Rule<'a, Vec<Statement>>,
) -> Rule<'a, StatementKind> {
    let body = located(block.clone().map(StatementKind::Block).boxed());
    let arm = expression.clone().then(body.clone()).boxed();
    let another = word("elif").or(word("else").ignore_then(word("if"))).labelled(CONTINUATION);
    let branches = word("if")
        .ignore_then(arm.clone())
        .then(another.ignore_then(arm.clone()).repeated().collect::<Vec<_>>())
        .then(word("else").labelled(CONTINUATION).ignore_then(body.clone()).map(Box::new).or_not())
        .map(|((first, more), otherwise)| StatementKind::If {
            arms: [first].into_iter().chain(more).collect(),
            otherwise,
        });
    let while_loop = word("while").ignore_then(arm).map(|(condition, body)| StatementKind::Loop {
        start: Vec::new(),
        condition: Some(condition),
        step: Vec::new(),
        body: Box::new(body),
    });
    let typed_name =
        choice((type_().map(Some).then(name()), empty().to(None).then(name()))).boxed();
    let header = choice((
        type_().map(Some).then(name()).then_ignore(word("in")),
        empty().to(None).then(name()).then_ignore(word("in")),
    ))
    .then(expression)
    .boxed();
    let for_each = word("for")
        .ignore_then(header.clone().delimited_by(symbol("("), symbol(")")).or(header))
        .then(body.map(Box::new))
        .map(|(((type_, variable), items), body)| StatementKind::ForEach {
            type_,
            variable,
            items,
            body,
        });
    let parameter =
        typed_name.then(empty_brackets()).map(|((type_, name), dimensions)| match type_ {
            Some(type_) => {
                Parameter { type_: with_dimensions(type_, dimensions), ..Parameter::untyped(name) }
            }
            None => Parameter::untyped(name),
        });
    let function =
        word("def").ignore_then(name()).then(list("(", parameter.boxed(), ")")).then(block).map(
            |((name, parameters), body)| {
                StatementKind::Function(Box::new(Function {
                    parameters,
                    body: Body::Statements(body),
                    ..Function::untyped(name, Vec::new(), Vec::new())
                }))
            },
        );
    choice((branches.boxed(), while_loop.boxed(), for_each.boxed(), function.boxed())).boxed()
}

fn empty_brackets<'a>() -> Rule<'a, usize> {
    symbol("[").labelled(CONTINUATION).then(symbol("]")).repeated().count().boxed()
}

fn simple_statement(expression: Rule<Expression>) -> Rule<StatementKind> {
    let argument = argument(expression.clone(), &DIALECT);
    let ends = symbol(";").ignored().or(layout(Layout::LineEnd)).labelled(CONTINUATION).rewind();
    let arguments = list("(", argument.clone(), ")")
        .then_ignore(ends)
        .or(argument.separated_by(symbol(",")).collect());
    let print =
        just(Token::Keyword("print")).rewind().ignore_then(any_word()).then(arguments).map_with(
            |(function, arguments), extra| {
                StatementKind::Expression(Expression {
                    kind: ExpressionKind::Call { function, arguments },
                    span: extra.span(),
                })
            },
        );
    let path = select! { Token::Text(text) = extra => Name { text, span: extra.span() } };
    let global = word("global")
        .ignore_then(name().separated_by(symbol(",")).at_least(1).collect::<Vec<_>>())
        .map(|names| {
            let declare = |name: Name| Declaration {
                storage: Storage::Extern,
                ..Declaration::plain(Type::auto(name.span), name)
            };
            StatementKind::Declare(names.into_iter().map(declare).collect())
        });
    choice((
        word("break").to(StatementKind::Break).boxed(),
        word("continue").to(StatementKind::Continue).boxed(),
        word("return").ignore_then(expression.clone().or_not()).map(StatementKind::Return).boxed(),
        word("include").ignore_then(path).map(StatementKind::Include).boxed(),
        print.boxed(),
        global.boxed(),
        declaration(expression.clone()),
        expression.map(StatementKind::Expression).boxed(),
    ))
    .boxed()
}

fn type_<'a>() -> Rule<'a, Type> {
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

fn declaration(expression: Rule<Expression>) -> Rule<StatementKind> {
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

    let sizes = expression
        .clone()
        .or_not()
        .delimited_by(symbol("[").labelled(CONTINUATION), symbol("]"))
        .repeated()
        .collect::<Vec<_>>();
    let call = symbol("(").labelled(CONTINUATION).then(symbol(")")).or_not();
    let declarator = name()
        .then(call)
        .then(sizes)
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

/// A field's title: a word, or any text in quotes.
fn label<'a>() -> Rule<'a, Name> {
    any_word()
        .or(select! { Token::Text(text) = extra => Name { text, span: extra.span() } })
        .boxed()
}

/// The value of `rec r {a, b} = {1, 2}` or `tbl t {a, b} = tbl({1, 2})`, with the titles put in.
fn titled(
    value: Option<Expression>,
    type_: &Type,
    titles: &[Name],
    place: Span,
) -> Result<Expression, (Span, String)> {
    let at = |kind| Expression { kind, span: place };
    let call = |function: &str, arguments| {
        at(ExpressionKind::Call {
            function: Name { text: function.into(), span: place },
            arguments,
        })
    };
    let is_table = match type_.kind {
        TypeKind::Primitive(Primitive::Table) => true,
        TypeKind::Primitive(Primitive::Record) => false,
        _ => return Err((place, "only a `rec` or a `tbl` has titles".into())),
    };
    let Some(mut value) = value else {
        let column = |title: &Name| Argument {
            name: Some(title.clone()),
            value: at(ExpressionKind::Array(Vec::new())),
        };
        let fields =
            titles.iter().map(|title| (Some(title.clone()), at(ExpressionKind::None))).collect();
        return Ok(if is_table {
            call("table", titles.iter().map(column).collect())
        } else {
            at(ExpressionKind::Record { name: None, fields })
        });
    };
    let records = match &mut value.kind {
        ExpressionKind::Call { function, arguments } if is_table && &*function.text == "tbl" => {
            arguments.iter_mut().map(|argument| &mut argument.value).collect()
        }
        _ => vec![&mut value],
    };
    let mut is_settled = true;
    for Expression { kind, span } in records {
        match kind {
            ExpressionKind::Record { fields, .. } if fields.len() != titles.len() => {
                let (titles, values) = (
                    crate::diagnostic::counted(titles.len(), "title"),
                    crate::diagnostic::counted(fields.len(), "value"),
                );
                return Err((*span, format!("this record has {values} for {titles}")));
            }
            ExpressionKind::Record { fields, .. } => {
                for ((own, _), title) in fields.iter_mut().zip(titles) {
                    if own.get_or_insert_with(|| title.clone()).text != title.text {
                        return Err((
                            *span,
                            format!(
                                "this record's titles differ from those declared, at `{}`",
                                title.text
                            ),
                        ));
                    }
                }
            }
            _ => is_settled = false,
        }
    }
    let titles = titles.iter().map(|title| Expression {
        kind: ExpressionKind::Text(title.text.clone()),
        span: title.span,
    });
    match (is_settled, is_table) {
        (true, _) => Ok(value),
        (false, true) => Ok(call(
            "select",
            [value].into_iter().chain(titles).map(|value| Argument { name: None, value }).collect(),
        )),
        (false, false) => {
            Err((value.span, "with titles, a record's value is written in braces".into()))
        }
    }
}

/// Moves each `int f()` of the top level to the `def` that it describes.
fn with_declared_results(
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
    let is_damaged =
        statements.iter().any(|statement| matches!(statement.kind, StatementKind::Damaged(_)));
    for Declaration { name, type_, .. } in results {
        let function = statements.iter_mut().find_map(|statement| match &mut statement.kind {
            StatementKind::Function(function) if function.name.text == name.text => Some(function),
            _ => None,
        });
        match function {
            Some(function) => function.result = type_,
            None if is_damaged => {}
            None => report(
                name.span,
                format!("`{0}()` declares a result, but this file has no `def {0}`", name.text),
            ),
        }
    }
    statements
}

fn literals(whole: Rule<Expression>) -> Rule<ExpressionKind> {
    let end = symbol(":").labelled(CONTINUATION).ignore_then(whole.clone()).map(Ok);
    let more = symbol(",")
        .ignore_then(whole.clone().separated_by(symbol(",")).allow_trailing().collect::<Vec<_>>())
        .or_not();
    let contents = whole.clone().then(end.or(more.map(|more| Err(more.unwrap_or_default())))).map(
        |(first, rest)| match rest {
            Ok(end) => ExpressionKind::Range(Box::new(first), Box::new(end)),
            Err(more) => ExpressionKind::Array([first].into_iter().chain(more).collect()),
        },
    );
    let brackets = contents
        .or(empty().to(ExpressionKind::Array(Vec::new())))
        .delimited_by(symbol("["), symbol("]"));
    let field = label()
        .then_ignore(symbol(":").labelled(CONTINUATION))
        .labelled("a value")
        .or_not()
        .then(whole);
    let signed = select! {
        Token::Integer(number) => ExpressionKind::Integer(number),
        Token::Decimal(double, float) => ExpressionKind::Decimal(double, float),
    };
    choice((
        brackets.boxed(),
        list("{", field.boxed(), "}")
            .map(|fields| ExpressionKind::Record { name: None, fields })
            .boxed(),
        symbol("+").ignore_then(signed.labelled("a number")).boxed(),
    ))
    .boxed()
}
