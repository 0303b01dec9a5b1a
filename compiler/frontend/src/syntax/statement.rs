//! The statements that the brace languages share.

use chumsky::prelude::*;

use super::ast::{
    Body, Callback, Declaration, Expression, Function, Name, Parameter, Reach, Statement,
    StatementKind, Type,
};
use super::errors::{CONTINUATION, skip_statement};
use super::token::{Rule, Token, list, name, nothing, quoted_name, symbol, word};
use super::types::with_dimensions;
use crate::source::Span;

/// The rules that statements are built from. Each language fills them in, and picks its forms.
#[derive(Clone)]
pub struct Grammar<'a> {
    pub text: &'a str,
    semicolons: Semicolons,
    pub expression: Rule<'a, Expression>,
    pub type_: Rule<'a, Type>,
    pub statement: Rule<'a, Statement>,
    /// What follows a branch's or loop's header.
    body: Rule<'a, Statement>,
    condition: Rule<'a, Expression>,
    has_bare_conditions: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Semicolons {
    Required,
    /// Before `}` and at the end of a line.
    Optional,
}

pub fn located<'a>(kind: Rule<'a, StatementKind>) -> Rule<'a, Statement> {
    kind.map_with(|kind, extra| Statement { kind, span: extra.span() }).boxed()
}

/// A statement of one of the language's forms, or else an error node.
pub fn statement<'a>(
    text: &'a str,
    semicolons: Semicolons,
    expression: Rule<'a, Expression>,
    type_: Rule<'a, Type>,
    forms: impl FnOnce(&Grammar<'a>) -> Vec<Rule<'a, StatementKind>>,
) -> Grammar<'a> {
    let condition = expression.clone().delimited_by(symbol("("), symbol(")")).boxed();
    let grammar = |any: Rule<'a, Statement>| Grammar {
        text,
        semicolons,
        expression: expression.clone(),
        type_: type_.clone(),
        statement: any.clone(),
        body: any,
        condition: condition.clone(),
        has_bare_conditions: false,
    };
    // `Recursive::declare` would make a cycle of `Rc`s and leak, which `recursive` does not.
    let statement = recursive(|any| {
        let form = choice(forms(&grammar(any.boxed()))).labelled("a statement");
        located(form.recover_with(via_parser(skip_statement())).boxed())
    });
    grammar(statement.boxed())
}

/// `opening` starts the statement, `another` each further arm, and `otherwise` the last body.
pub fn branches<'a, A: 'a, B: 'a, C: 'a>(
    arm: Rule<'a, (Expression, Statement)>,
    body: Rule<'a, Statement>,
    opening: Rule<'a, A>,
    another: Rule<'a, B>,
    otherwise: Rule<'a, C>,
) -> Rule<'a, StatementKind> {
    let more = another.labelled(CONTINUATION).ignore_then(arm.clone()).repeated();
    let last = otherwise.labelled(CONTINUATION).ignore_then(body);
    opening
        .ignore_then(arm)
        .then(more.collect::<Vec<_>>())
        .then(last.map(Box::new).or_not())
        .map(|((first, more), otherwise)| StatementKind::If {
            arms: std::iter::once(first).chain(more).collect(),
            otherwise,
        })
        .boxed()
}

pub fn while_loop<'a>(
    keyword: Rule<'a, Span>,
    arm: Rule<'a, (Expression, Statement)>,
) -> Rule<'a, StatementKind> {
    keyword
        .ignore_then(arm)
        .map(|(condition, body)| StatementKind::Loop {
            start: Vec::new(),
            condition: Some(condition),
            step: Vec::new(),
            body: Box::new(body),
        })
        .boxed()
}

/// `for x in items`, where `keyword` is the `in`. A type and parentheses are optional.
pub fn for_each<'a>(
    type_: Rule<'a, Type>,
    keyword: Rule<'a, Span>,
    items: Rule<'a, Expression>,
    body: Rule<'a, Statement>,
) -> Rule<'a, StatementKind> {
    let variable = choice((
        type_.map(Some).then(name()).then_ignore(keyword.clone()),
        empty().to(None).then(name()).then_ignore(keyword),
    ));
    let header = variable.then(items).boxed();
    word("for")
        .ignore_then(header.clone().delimited_by(symbol("("), symbol(")")).or(header))
        .then(body.map(Box::new))
        .map(|(((type_, variable), items), body)| StatementKind::ForEach {
            type_,
            variable,
            items,
            body,
        })
        .boxed()
}

/// The brackets after a name, as in `a[3]` or `a[]`.
pub fn sizes(size: Rule<Expression>) -> Rule<Vec<Option<Expression>>> {
    let open = symbol("[").labelled(CONTINUATION);
    size.or_not().delimited_by(open, symbol("]")).repeated().collect().boxed()
}

/// Whether only blanks and comments stand between a line break and the end of this text.
fn starts_line(before: &str) -> bool {
    let before = before.trim_end_matches(|blank: char| blank.is_whitespace() && blank != '\n');
    match before.strip_suffix("*/").and_then(|inside| inside.rsplit_once("/*")) {
        Some((earlier, comment)) => comment.contains('\n') || starts_line(earlier),
        None => before.ends_with('\n'),
    }
}

impl<'a> Grammar<'a> {
    /// With bodies of this form, and no parentheses needed round a condition.
    pub fn with_bodies(&self, body: Rule<'a, Statement>) -> Self {
        Self { body, condition: self.expression.clone(), has_bare_conditions: true, ..self.clone() }
    }

    pub fn file(&self) -> Rule<'a, Vec<Statement>> {
        let stray_brace = symbol("}").validate(|span, _, emitter| {
            emitter.emit(Rich::custom(span, "this `}` closes nothing"));
            Statement { kind: StatementKind::ErrorNode(Vec::new()), span }
        });
        stray_brace.labelled("a statement").or(self.statement.clone()).repeated().collect().boxed()
    }

    /// Looks at the text before the next token, without taking that.
    fn preceded(&self, test: fn(&str) -> bool) -> Rule<'a, ()> {
        let text = self.text;
        let next = any().to_span().filter(move |span: &Span| test(&text[..span.start as usize]));
        next.ignored().labelled(CONTINUATION).rewind().boxed()
    }

    /// The `;` after a statement. Where it is required, one missing at a line's end is reported,
    /// and the statement is still kept.
    pub fn end(&self) -> Rule<'a, ()> {
        let is_closing = symbol("}").ignored().or(end()).labelled(CONTINUATION).rewind();
        let on_new_line = self.preceded(starts_line);
        match self.semicolons {
            Semicolons::Optional => {
                choice((symbol(";").ignored(), is_closing, on_new_line)).boxed()
            }
            Semicolons::Required => {
                let word = select! { Token::Word(_) | Token::Keyword(_) => () }.rewind();
                symbol(";")
                    .ignored()
                    .recover_with(via_parser(is_closing.or(on_new_line.then_ignore(word))))
                    .boxed()
            }
        }
    }

    /// Succeeds, without taking a token, directly after the end of a nested statement.
    pub fn after_body(&self) -> Rule<'a, ()> {
        self.preceded(|before| before.trim_end().ends_with([';', '}']))
    }

    pub fn braces(&self) -> Rule<'a, Vec<Statement>> {
        let close = symbol("}").ignored().recover_with(via_parser(end()));
        self.statement.clone().repeated().collect().delimited_by(symbol("{"), close).boxed()
    }

    pub fn block(&self) -> Rule<'a, StatementKind> {
        self.braces().or(symbol(";").to(Vec::new())).map(StatementKind::Block).boxed()
    }

    pub fn parenthesised(&self) -> Rule<'a, Expression> {
        self.condition.clone()
    }

    /// A condition and its body.
    pub fn arm(&self) -> Rule<'a, (Expression, Statement)> {
        self.condition.clone().then(self.body.clone()).boxed()
    }

    /// As [`branches`], with this grammar's bodies.
    pub fn branches<A: 'a, B: 'a, C: 'a>(
        &self,
        arm: Rule<'a, (Expression, Statement)>,
        opening: Rule<'a, A>,
        another: Rule<'a, B>,
        otherwise: Rule<'a, C>,
    ) -> Rule<'a, StatementKind> {
        branches(arm, self.body.clone(), opening, another, otherwise)
    }

    pub fn while_loop(&self, keyword: Rule<'a, Span>) -> Rule<'a, StatementKind> {
        while_loop(keyword, self.arm())
    }

    /// The three-part `for`, whose first part may be this declaration.
    pub fn counting_loop(
        &self,
        declaration: Option<Rule<'a, StatementKind>>,
    ) -> Rule<'a, StatementKind> {
        let action = located(self.expression.clone().map(StatementKind::Expression).boxed());
        let actions = action.separated_by(symbol(",")).collect::<Vec<_>>();
        let start =
            located(declaration.unwrap_or_else(nothing)).map(|only| vec![only]).or(actions.clone());
        let header = start
            .then_ignore(
                symbol(";").ignored().or(self.preceded(|before| before.trim_end().ends_with(';'))),
            )
            .then(self.expression.clone().or_not())
            .then_ignore(symbol(";"))
            .then(actions)
            .boxed();
        let bare = if self.has_bare_conditions { header.clone() } else { nothing() };
        word("for")
            .ignore_then(header.delimited_by(symbol("("), symbol(")")).or(bare))
            .then(self.body.clone().map(Box::new))
            .map(|(((start, condition), step), body)| StatementKind::Loop {
                start,
                condition,
                step,
                body,
            })
            .boxed()
    }

    pub fn for_each(&self) -> Rule<'a, StatementKind> {
        let keyword = word("in").labelled(CONTINUATION).boxed();
        for_each(self.type_.clone(), keyword, self.expression.clone(), self.body.clone())
    }

    pub fn jump(&self) -> Rule<'a, StatementKind> {
        choice((
            word("break").to(StatementKind::Break),
            word("continue").to(StatementKind::Continue),
            word("return").ignore_then(self.expression.clone().or_not()).map(StatementKind::Return),
        ))
        .then_ignore(self.end())
        .boxed()
    }

    pub fn include(&self) -> Rule<'a, StatementKind> {
        word("include")
            .ignore_then(quoted_name())
            .then_ignore(self.end())
            .map(StatementKind::Include)
            .boxed()
    }

    pub fn expression_statement(&self) -> Rule<'a, StatementKind> {
        self.expression.clone().then_ignore(self.end()).map(StatementKind::Expression).boxed()
    }

    /// `T a = 1, b[3]`, without its `;`.
    pub fn declaration(&self) -> Rule<'a, StatementKind> {
        self.declaration_with(empty().to(Vec::new()).boxed())
    }

    pub fn declaration_with(&self, callbacks: Rule<'a, Vec<Callback>>) -> Rule<'a, StatementKind> {
        let value = symbol("=").ignore_then(self.expression.clone()).or_not();
        let declarator = name().then(sizes(self.expression.clone())).then(value).then(callbacks);
        self.type_
            .clone()
            .then(declarator.separated_by(symbol(",")).at_least(1).collect::<Vec<_>>())
            .map(|(type_, declarators)| {
                let declare = |(((name, sizes), value), callbacks): (((Name, Vec<_>), _), _)| {
                    let plain =
                        Declaration::plain(with_dimensions(type_.clone(), sizes.len()), name);
                    Declaration { sizes, value, callbacks, ..plain }
                };
                StatementKind::Declare(declarators.into_iter().map(declare).collect())
            })
            .boxed()
    }

    /// `T name(T a, T b) { ... }`
    pub fn typed_function(&self) -> Rule<'a, Function> {
        let parameter = self.type_.clone().then(name()).then(sizes(self.expression.clone())).map(
            |((type_, name), sizes)| Parameter {
                type_: with_dimensions(type_, sizes.len()),
                ..Parameter::untyped(name)
            },
        );
        let no_parameters = symbol("(").then(word("void")).then(symbol(")")).to(Vec::new());
        self.type_
            .clone()
            .then(name())
            .then(no_parameters.or(list("(", parameter.boxed(), ")")))
            .then(self.braces().map(Body::Statements))
            .map(|(((result, name), parameters), body)| Function {
                name,
                parameters,
                result,
                body,
                guards: Vec::new(),
                reach: Reach::AsDeclared,
                intrinsic: None,
            })
            .boxed()
    }
}
