//! DCL: C-like statements with callbacks, `butthistime`, and semicolons that may be left out.

use chumsky::prelude::*;

use super::Syntax;
use super::ast::{
    Callback, Expression, ExpressionKind, Function, Primitive, Statement, StatementKind, Type,
    TypeKind,
};
use super::errors::{CONTINUATION, has_line_break};
use super::expression::{Dialect, expression};
use super::lexer::{Lexicon, SingleQuotes};
use super::prepare::{operand_ends, split_double_minus};
use super::statement::{Grammar, Semicolons, statement};
use super::token::{Rule, Spanned, Token, list, symbol, word};
use super::types::{array_of, primitive, spanned};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub const SYNTAX: Syntax = Syntax { lexicon: LEXICON, prepare, grammar: file };

const LEXICON: Lexicon = Lexicon {
    keywords: &["buteverytime", "butthistime", "int", "double", "char", "void", "string"],
    operand_starts: &["int", "double", "char"],
    operand_ends: &[],
    headers: &["buteverytime", "butthistime"],
    single_quotes: SingleQuotes::Character,
    needs_digits_round_point: true,
    escapes_any_sign: true,
};

const DIALECT: Dialect =
    Dialect { literals, has_tight_not: true, has_callbacks: true, ..Dialect::PLAIN };

fn prepare<'a>(
    tokens: Vec<Spanned<'a>>,
    lexicon: &Lexicon,
    text: &str,
    _: &mut Vec<Diagnostic>,
) -> Vec<Spanned<'a>> {
    split_double_minus(insert_semicolons(tokens, text), lexicon, Some(text))
}

fn file(text: &str) -> Rule<'_, Vec<Statement>> {
    statement(text, Semicolons::Optional, expression(&DIALECT), type_(), forms).file()
}

fn forms<'a>(grammar: &Grammar<'a>) -> Vec<Rule<'a, StatementKind>> {
    let when = word("if").or(word("butthistime")).boxed();
    let otherwise = word("else").or(word("otherwise").then_ignore(assignment_sign().not())).boxed();
    let callbacks = word("buteverytime")
        .labelled(CONTINUATION)
        .then(grammar.parenthesised())
        .then(grammar.statement.clone())
        .map(|((span, condition), body)| Callback { span, condition, body })
        .repeated()
        .collect::<Vec<_>>()
        .boxed();
    let function = grammar.typed_function().then(callbacks.clone());
    let declaration = grammar.declaration_with(callbacks);
    // `T v = e while (c) ...` is the declaration, and then the loop.
    let before_loop = word("while").or(word("for")).labelled(CONTINUATION).rewind().ignored();
    vec![
        grammar.block(),
        grammar.branches(
            grammar.arm(),
            when.clone(),
            otherwise.clone().then(when).boxed(),
            otherwise,
        ),
        grammar.while_loop(word("while")),
        grammar.for_each(),
        grammar.counting_loop(Some(declaration.clone())),
        grammar.while_loop(word("for")),
        grammar.jump(),
        grammar.include(),
        function
            .map(|(function, guards)| {
                StatementKind::Function(Box::new(Function { guards, ..function }))
            })
            .boxed(),
        declaration.then_ignore(before_loop.or(grammar.after_body()).or(grammar.end())).boxed(),
        grammar.expression_statement(),
    ]
}

/// `otherwise` is not reserved, so a statement may assign to a variable of that name.
fn assignment_sign<'a>() -> Rule<'a, Span> {
    choice(["=", "+=", "-=", "*=", "/=", "%=", "["].map(symbol)).boxed()
}

fn literals(whole: Rule<Expression>) -> Rule<ExpressionKind> {
    list("[", whole.clone(), "]").or(list("{", whole, "}")).map(ExpressionKind::Array).boxed()
}

fn type_<'a>() -> Rule<'a, Type> {
    let element = primitive(&[
        ("int", Primitive::Int),
        ("long", Primitive::Long),
        ("float", Primitive::Float),
        ("double", Primitive::Double),
        ("char", Primitive::Char),
        ("string", Primitive::Text),
    ]);
    let void = primitive(&[("void", Primitive::Void)]);
    spanned(choice((array_of(element.clone()), element, void, word("auto").to(TypeKind::Auto))))
        .labelled("a type")
        .boxed()
}

/// The grammar ends a statement at a line break when the next token cannot continue it. These three
/// could, and start a new statement all the same.
fn insert_semicolons<'a>(tokens: Vec<Spanned<'a>>, text: &str) -> Vec<Spanned<'a>> {
    let ends = operand_ends(&tokens, &LEXICON);
    let (mut completed, mut brackets) = (Vec::with_capacity(tokens.len()), Vec::new());
    let mut may_end = false;
    for (index, (token, span)) in tokens.iter().enumerate() {
        let is_step = token.is_symbol(&["++", "--"]);
        if may_end
            && (is_step || *token == Token::Keyword("butthistime"))
            && brackets.last().is_none_or(|open| *open == "{")
            && has_line_break(text, tokens[index - 1].1, *span)
        {
            let previous = tokens[index - 1].1;
            completed.push((Token::Symbol(";"), Span { start: previous.end, ..previous }));
            may_end = false;
        }
        match token {
            Token::Symbol(open @ ("(" | "[" | "{")) => brackets.push(*open),
            Token::Symbol(")" | "]" | "}") => drop(brackets.pop()),
            _ => {}
        }
        may_end = match token {
            Token::Word("otherwise") => false,
            Token::Keyword("return") | Token::Symbol("}") => true,
            _ => ends[index] || is_step && may_end,
        };
        completed.push((token.clone(), *span));
    }
    completed
}
