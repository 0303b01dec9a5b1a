//! The statements that the brace languages share.

use chumsky::prelude::*;

use super::ast::{
    Body, Declaration, Expression, Function, Name, Parameter, Passing, Statement, StatementKind,
    Type,
};
use super::errors::{CONTINUATION, damaged_statement};
use super::token::{Rule, Token, list, name, symbol, word};

/// The rules that statements are built from. Each language fills them in, and picks its forms.
#[derive(Clone)]
pub struct Grammar<'a> {
    pub text: &'a str,
    pub expression: Rule<'a, Expression>,
    pub type_: Rule<'a, Type>,
    pub statement: Rule<'a, Statement>,
}

pub fn located<'a>(kind: Rule<'a, StatementKind>) -> Rule<'a, Statement> {
    kind.map_with(|kind, extra| Statement { kind, span: extra.span() }).boxed()
}

/// A statement of one of the language's forms, or a damaged one.
pub fn statement<'a>(
    text: &'a str,
    expression: Rule<'a, Expression>,
    type_: Rule<'a, Type>,
    forms: impl FnOnce(&Grammar<'a>) -> Vec<Rule<'a, StatementKind>>,
) -> Grammar<'a> {
    let mut statement = Recursive::declare();
    let grammar = Grammar { text, expression, type_, statement: statement.clone().boxed() };
    let form = choice(forms(&grammar)).labelled("a statement");
    statement.define(located(form.recover_with(via_parser(damaged_statement())).boxed()));
    grammar
}

impl<'a> Grammar<'a> {
    pub fn file(&self) -> Rule<'a, Vec<Statement>> {
        let stray_brace = symbol("}").validate(|span, _, emitter| {
            emitter.emit(Rich::custom(span, "this `}` closes nothing"));
            Statement { kind: StatementKind::Damaged(Vec::new()), span }
        });
        stray_brace.labelled("a statement").or(self.statement.clone()).repeated().collect().boxed()
    }

    /// The `;` after a statement. One missing at a line's end is reported, and costs nothing more.
    pub fn end(&self) -> Rule<'a, ()> {
        let text = self.text;
        let starts_line = move |span: &crate::source::Span| {
            text[..span.start as usize].trim_end_matches([' ', '\t']).ends_with('\n')
        };
        let next_statement = select! { Token::Word(_) | Token::Keyword(_) => () }.to_span();
        let next =
            choice((symbol("}").ignored(), end(), next_statement.filter(starts_line).ignored()));
        symbol(";").ignored().recover_with(via_parser(next.rewind())).boxed()
    }

    pub fn braces(&self) -> Rule<'a, Vec<Statement>> {
        let close = symbol("}").ignored().recover_with(via_parser(end()));
        self.statement.clone().repeated().collect().delimited_by(symbol("{"), close).boxed()
    }

    pub fn block(&self) -> Rule<'a, StatementKind> {
        self.braces().or(symbol(";").to(Vec::new())).map(StatementKind::Block).boxed()
    }

    pub fn parenthesised(&self) -> Rule<'a, Expression> {
        self.expression.clone().delimited_by(symbol("("), symbol(")")).boxed()
    }

    /// `opening` starts the statement, `another` each further arm, and `otherwise` the last.
    pub fn branches<A: 'a, B: 'a, C: 'a>(
        &self,
        opening: Rule<'a, A>,
        another: Rule<'a, B>,
        otherwise: Rule<'a, C>,
    ) -> Rule<'a, StatementKind> {
        let arm = self.parenthesised().then(self.statement.clone()).boxed();
        let more = another.labelled(CONTINUATION).ignore_then(arm.clone()).repeated();
        let last = otherwise.labelled(CONTINUATION).ignore_then(self.statement.clone());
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

    pub fn while_loop(&self) -> Rule<'a, StatementKind> {
        word("while")
            .ignore_then(self.parenthesised())
            .then(self.statement.clone().map(Box::new))
            .map(|(condition, body)| StatementKind::Loop {
                start: Vec::new(),
                condition: Some(condition),
                step: Vec::new(),
                body,
            })
            .boxed()
    }

    /// The three-part `for`, whose first part may be this declaration.
    pub fn counting_loop(&self, declaration: Rule<'a, StatementKind>) -> Rule<'a, StatementKind> {
        let action = located(self.expression.clone().map(StatementKind::Expression).boxed());
        let actions = action.separated_by(symbol(",")).collect::<Vec<_>>();
        let start = located(declaration).map(|only| vec![only]).or(actions.clone());
        let header = start
            .then_ignore(symbol(";"))
            .then(self.expression.clone().or_not())
            .then_ignore(symbol(";"))
            .then(actions);
        word("for")
            .ignore_then(header.delimited_by(symbol("("), symbol(")")))
            .then(self.statement.clone().map(Box::new))
            .map(|(((start, condition), step), body)| StatementKind::Loop {
                start,
                condition,
                step,
                body,
            })
            .boxed()
    }

    pub fn for_each(&self) -> Rule<'a, StatementKind> {
        let keyword = word("in").labelled(CONTINUATION);
        let variable = choice((
            self.type_.clone().map(Some).then(name()).then_ignore(keyword.clone()),
            empty().to(None).then(name()).then_ignore(keyword),
        ));
        let header = variable.then(self.expression.clone()).boxed();
        word("for")
            .ignore_then(header.clone().delimited_by(symbol("("), symbol(")")).or(header))
            .then(self.statement.clone().map(Box::new))
            .map(|(((type_, variable), items), body)| StatementKind::ForEach {
                type_,
                variable,
                items,
                body,
            })
            .boxed()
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
        let path = select! { Token::Text(text) = extra => Name { text, span: extra.span() } };
        word("include")
            .ignore_then(path)
            .then_ignore(self.end())
            .map(StatementKind::Include)
            .boxed()
    }

    pub fn expression_statement(&self) -> Rule<'a, StatementKind> {
        self.expression.clone().then_ignore(self.end()).map(StatementKind::Expression).boxed()
    }

    /// `T a = 1, b`, without its `;`.
    pub fn declaration(&self) -> Rule<'a, StatementKind> {
        let declarator = name().then(symbol("=").ignore_then(self.expression.clone()).or_not());
        self.type_
            .clone()
            .then(declarator.separated_by(symbol(",")).at_least(1).collect::<Vec<_>>())
            .map(|(type_, declarators)| {
                let declare = |(name, value)| Declaration { type_: type_.clone(), name, value };
                StatementKind::Declare(declarators.into_iter().map(declare).collect())
            })
            .boxed()
    }

    /// `T name(T a, T b) { ... }`
    pub fn typed_function(&self) -> Rule<'a, Function> {
        let parameter = self.type_.clone().then(name()).map(|(type_, name)| Parameter {
            name,
            type_,
            passing: Passing::Either,
            default: None,
            is_owned: false,
        });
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
                is_elementwise: false,
            })
            .boxed()
    }
}
