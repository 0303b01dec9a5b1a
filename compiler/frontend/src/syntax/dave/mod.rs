//! DAVE: indented blocks, storage classes, and records and tables with titles.

mod declarations;
mod titles;

use chumsky::prelude::*;
use declarations::{declaration, type_, with_declared_results};
use titles::label;

use super::Syntax;
use super::ast::{
    Body, Declaration, Expression, ExpressionKind, Function, Name, Parameter, Statement,
    StatementKind, Storage, Type,
};
use super::errors::{CONTINUATION, skip_line};
use super::expression::{Dialect, argument, expression};
use super::lexer::{Lexicon, SingleQuotes};
use super::statement::{branches, for_each, located, while_loop};
use super::token::{Layout, Rule, Spanned, Token, any_word, list, name, quoted_name, symbol, word};
use super::types::with_dimensions;
use crate::diagnostic::Diagnostic;

pub const SYNTAX: Syntax = Syntax { lexicon: LEXICON, prepare, grammar: file };

const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "int", "float", "bool", "str", "tbl", "rec", "fld", "elif", "true", "false", "def",
        "constant",
    ],
    operand_starts: &["true", "false", "int", "float", "bool"],
    operand_ends: &["true", "false"],
    headers: &["elif"],
    single_quotes: SingleQuotes::String,
    ..Lexicon::PLAIN
};

const DIALECT: Dialect = Dialect { literals, has_one_comparison_level: true, ..Dialect::PLAIN };

const LONGEST_NAME: usize = 31;

/// Lays the tokens out, holds names to their limit, and marks each `print` that starts a statement.
fn prepare<'a>(
    tokens: Vec<Spanned<'a>>,
    lexicon: &Lexicon,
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
    super::prepare::split_double_minus(tokens, lexicon, None)
}

fn layout<'a>(layout: Layout) -> Rule<'a, ()> {
    just(Token::Layout(layout)).ignored().boxed()
}

fn file(_: &str) -> Rule<'_, Vec<Statement>> {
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
        let error_node = located(skip_line()).map(|only| vec![only]);
        let any_line =
            compound.map(|only| vec![only]).or(line).recover_with(via_parser(error_node));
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
    let another = word("elif").or(word("else").ignore_then(word("if"))).boxed();
    let typed_name =
        choice((type_().map(Some).then(name()), empty().to(None).then(name()))).boxed();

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
    choice((
        branches(arm.clone(), body.clone(), word("if"), another, word("else")),
        while_loop(word("while"), arm),
        for_each(type_(), word("in"), expression, body),
        function.boxed(),
    ))
    .boxed()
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
        word("include").ignore_then(quoted_name()).map(StatementKind::Include).boxed(),
        print.boxed(),
        global.boxed(),
        declaration(expression.clone()),
        expression.map(StatementKind::Expression).boxed(),
    ))
    .boxed()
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
