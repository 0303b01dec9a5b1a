//! The expression grammar that the languages share.

use chumsky::pratt::{Operator as _, infix, left, postfix, prefix, right};
use chumsky::prelude::*;

use super::ast::{
    Argument, Arithmetic, Comparison, Expression, ExpressionKind, Name, Operator, Subscript,
};
use super::errors::CONTINUATION;
use super::token::{Rule, Token, any_word, list, name, nothing, symbol, word};
use crate::source::Span;

/// How tightly each group of operators binds.
mod level {
    pub const ASSIGNMENT: u16 = 1;
    pub const CHOICE: u16 = 2;
    pub const OR: u16 = 3;
    pub const AND: u16 = 4;
    pub const LOOSE_NOT: u16 = 5;
    pub const EQUALITY: u16 = 6;
    pub const ORDER: u16 = 7;
    pub const SUM: u16 = 8;
    pub const PRODUCT: u16 = 9;
    pub const SIGN: u16 = 10;
    pub const POWER: u16 = 11;
    pub const STEP: u16 = 12;
    pub const ACCESS: u16 = 13;
}

/// What a language adds to the shared grammar.
pub struct Dialect {
    /// Its own literals, given the rule for a whole expression.
    pub literals: for<'a> fn(Rule<'a, Expression>) -> Rule<'a, ExpressionKind>,
    /// Its own ways to follow an operand, beside `[...]` and `.name`.
    pub accesses: for<'a> fn(Rule<'a, Expression>) -> Rule<'a, Access>,
    /// Whether `name = value` among arguments is `name: value`.
    pub labels_with_equals: bool,
    /// Whether `not` binds as `!` does, and not more loosely than a comparison.
    pub has_tight_not: bool,
    /// Whether `==` binds as tightly as `<`.
    pub has_one_comparison_level: bool,
    /// `(a, b)`
    pub has_tuples: bool,
    /// `~e` and `a butthistime (c) b`
    pub has_callbacks: bool,
}

impl Dialect {
    pub const PLAIN: Dialect = Dialect {
        literals: |_| nothing(),
        accesses: |_| nothing(),
        labels_with_equals: false,
        has_tight_not: false,
        has_one_comparison_level: false,
        has_tuples: false,
        has_callbacks: false,
    };
}

#[derive(Clone)]
pub enum Access {
    Index(Vec<Subscript>),
    Field(Name),
    /// A call, of which the operand is the first argument.
    Method(Name, Vec<Expression>),
}

pub fn expression<'a>(dialect: &Dialect) -> Rule<'a, Expression> {
    recursive(|whole| {
        let whole = whole.boxed();
        let operand = choice((
            call(whole.clone(), dialect),
            constant(),
            (dialect.literals)(whole.clone()),
            name().map(|name| ExpressionKind::Name(name.text)).boxed(),
        ))
        .map_with(|kind, extra| Expression { kind, span: extra.span() })
        .or(grouped(whole.clone(), dialect.has_tuples))
        .labelled("a value")
        .boxed();
        with_operators(operand, whole, dialect)
    })
    .boxed()
}

fn constant<'a>() -> Rule<'a, ExpressionKind> {
    select! {
        Token::Integer(number) => ExpressionKind::Integer(number),
        Token::Decimal(double, float) => ExpressionKind::Decimal(double, float),
        Token::Character(character) => ExpressionKind::Character(character),
        Token::Text(text) => ExpressionKind::Text(text),
        Token::Keyword("true") => ExpressionKind::Bool(true),
        Token::Keyword("false") => ExpressionKind::Bool(false),
        Token::Keyword("none") => ExpressionKind::None,
        Token::BadString => ExpressionKind::ErrorNode,
    }
    .boxed()
}

/// `(x)` is `x`, and a comma makes a tuple. One rule reads both, so that nothing is parsed twice.
fn grouped<'a>(whole: Rule<'a, Expression>, has_tuples: bool) -> Rule<'a, Expression> {
    let rest = whole.clone().separated_by(symbol(",")).allow_trailing().collect::<Vec<_>>();
    whole
        .then(
            symbol(",")
                .filter(move |_| has_tuples)
                .labelled(CONTINUATION)
                .ignore_then(rest)
                .or_not(),
        )
        .delimited_by(symbol("("), symbol(")"))
        .map_with(|(first, rest), extra| match rest {
            None => Expression { span: extra.span(), ..first },
            Some(rest) => {
                let kind = ExpressionKind::Tuple(std::iter::once(first).chain(rest).collect());
                Expression { kind, span: extra.span() }
            }
        })
        .boxed()
}

pub fn argument<'a>(whole: Rule<'a, Expression>, dialect: &Dialect) -> Rule<'a, Argument> {
    let sign =
        if dialect.labels_with_equals { symbol(":").or(symbol("=")).boxed() } else { symbol(":") };
    let label = any_word().then_ignore(sign.labelled(CONTINUATION)).labelled("a value");
    label.or_not().then(whole).map(|(name, value)| Argument { name, value }).boxed()
}

fn call<'a>(whole: Rule<'a, Expression>, dialect: &Dialect) -> Rule<'a, ExpressionKind> {
    // A type's name is also the function that converts to it.
    let conversion =
        choice(["int", "float", "double", "char", "bool", "string", "str", "tbl", "fld"].map(word));
    let function = name().or(conversion.rewind().ignore_then(any_word()));
    function
        .then_ignore(symbol("(").labelled(CONTINUATION).rewind())
        .then(list("(", argument(whole, dialect), ")"))
        .map(|(function, arguments)| ExpressionKind::Call { function, arguments })
        .boxed()
}

fn access<'a>(whole: Rule<'a, Expression>) -> Rule<'a, Access> {
    let end = symbol(":").ignore_then(whole.clone().or_not()).boxed();
    let subscript = choice((
        end.clone().map(|end| Subscript::Slice(None, end)),
        whole.then(end.or_not()).map(|(start, end)| match end {
            Some(end) => Subscript::Slice(Some(start), end),
            None => Subscript::Index(start),
        }),
    ));
    let subscripts = subscript.labelled("an index").separated_by(symbol(",")).at_least(1).collect();
    choice((
        subscripts.delimited_by(symbol("["), symbol("]")).map(Access::Index),
        symbol(".").ignore_then(any_word()).map(Access::Field),
    ))
    .labelled(CONTINUATION)
    .boxed()
}

/// One of these spellings, as its meaning and its place.
fn signs<'a, T: Copy + 'a>(table: &[(&'static str, T)]) -> Rule<'a, (T, Span)> {
    let table = table.to_vec();
    let meaning =
        move |text: &str| table.iter().find(|(sign, _)| *sign == text).map(|(_, found)| *found);
    chumsky::primitive::select(move |token, extra| match token {
        Token::Symbol(text) | Token::Word(text) | Token::Keyword(text) => {
            Some((meaning(text)?, extra.span()))
        }
        _ => None,
    })
    .labelled(CONTINUATION)
    .boxed()
}

fn with_operators<'a>(
    operand: Rule<'a, Expression>,
    whole: Rule<'a, Expression>,
    dialect: &Dialect,
) -> Rule<'a, Expression> {
    use Arithmetic::*;
    use Comparison::*;
    let (arithmetic, compare) = (Operator::Arithmetic, Operator::Compare);
    let binary = |associativity, table: &[(&'static str, Operator)]| {
        infix(
            associativity,
            signs(table),
            |left: Expression, (operator, sign), right: Expression, _| {
                let span = left.span.to(right.span);
                let (left, right) = (Box::new(left), Box::new(right));
                Expression { kind: ExpressionKind::Binary { operator, sign, left, right }, span }
            },
        )
        .boxed()
    };
    let unary = |level, sign: Rule<'a, Span>, build: fn(Box<Expression>) -> ExpressionKind| {
        prefix(level, sign.labelled("a value"), move |sign: Span, operand: Expression, _| {
            Expression { span: sign.to(operand.span), kind: build(Box::new(operand)) }
        })
        .boxed()
    };
    let step = |target, operator, yields_old, span| Expression {
        kind: ExpressionKind::Step { target: Box::new(target), operator, yields_old },
        span,
    };
    let steps = signs(&[("++", Add), ("--", Subtract)]);
    let assignments = signs(&[
        ("=", None),
        ("+=", Some(Add)),
        ("-=", Some(Subtract)),
        ("*=", Some(Multiply)),
        ("/=", Some(Divide)),
        ("%=", Some(Remainder)),
    ]);

    let mut operators = vec![
        postfix(
            level::ACCESS,
            (dialect.accesses)(whole.clone()).labelled(CONTINUATION).or(access(whole.clone())),
            |base: Expression, access, extra| {
                let base = Box::new(base);
                let kind = match access {
                    Access::Index(subscripts) => ExpressionKind::Index { base, subscripts },
                    Access::Field(name) => ExpressionKind::Field { base, name },
                    Access::Method(function, values) => {
                        let arguments = [*base].into_iter().chain(values).map(Argument::positional);
                        ExpressionKind::Call { function, arguments: arguments.collect() }
                    }
                };
                Expression { kind, span: extra.span() }
            },
        )
        .boxed(),
        postfix(level::ACCESS, steps.clone(), move |target, (operator, _), extra| {
            step(target, operator, true, extra.span())
        })
        .boxed(),
        prefix(level::STEP, steps, move |(operator, _), target, extra| {
            step(target, operator, false, extra.span())
        })
        .boxed(),
        binary(right(level::POWER), &[("^", arithmetic(Power))]),
        unary(level::SIGN, symbol("-"), ExpressionKind::Negate),
        unary(level::SIGN, symbol("!"), ExpressionKind::Not),
        binary(
            left(level::PRODUCT),
            &[("*", arithmetic(Multiply)), ("/", arithmetic(Divide)), ("%", arithmetic(Remainder))],
        ),
        binary(left(level::SUM), &[("+", arithmetic(Add)), ("-", arithmetic(Subtract))]),
        binary(
            left(level::ORDER),
            &[
                ("<", compare(Less)),
                ("<=", compare(LessOrEqual)),
                (">", compare(Greater)),
                (">=", compare(GreaterOrEqual)),
            ],
        ),
        binary(
            left(if dialect.has_one_comparison_level { level::ORDER } else { level::EQUALITY }),
            &[("==", compare(Equal)), ("!=", compare(NotEqual))],
        ),
        unary(
            if dialect.has_tight_not { level::SIGN } else { level::LOOSE_NOT },
            word("not"),
            ExpressionKind::Not,
        ),
        binary(left(level::AND), &[("&&", Operator::And), ("and", Operator::And)]),
        binary(left(level::OR), &[("||", Operator::Or), ("or", Operator::Or)]),
        infix(right(level::ASSIGNMENT), assignments, |target, (operator, _), value, extra| {
            let (target, value) = (Box::new(target), Box::new(value));
            Expression {
                kind: ExpressionKind::Assign { target, operator, value },
                span: extra.span(),
            }
        })
        .boxed(),
    ];
    if dialect.has_callbacks {
        let condition = word("butthistime")
            .labelled(CONTINUATION)
            .ignore_then(whole.delimited_by(symbol("("), symbol(")")));
        let choice = infix(left(level::CHOICE), condition, |usual, condition, exception, extra| {
            let [usual, condition, exception] = [usual, condition, exception].map(Box::new);
            Expression {
                kind: ExpressionKind::Choice { usual, condition, exception },
                span: extra.span(),
            }
        });
        operators
            .extend([choice.boxed(), unary(level::STEP, symbol("~"), ExpressionKind::Previous)]);
    }
    Parser::boxed(operand.pratt(operators))
}
