//! What a callback mentions: the outer variables that it names, and its `~` expressions.

use super::ast::{Callback, Expression, ExpressionKind, Statement, StatementKind};
use crate::source::Span;

#[derive(Default)]
pub struct Mentions<'a> {
    /// Each use of a name that the callback does not itself declare.
    pub names: Vec<(&'a str, Span)>,
    /// Each `~e`, after those inside it.
    pub previous: Vec<&'a Expression>,
    /// Each use of one of the callback's own variables under a `~`.
    pub own_under_previous: Vec<(&'a str, Span)>,
    declared: Vec<&'a str>,
}

impl<'a> Mentions<'a> {
    pub fn of(callback: &'a Callback) -> Self {
        let mut mentions = Self::default();
        mentions.expression(&callback.condition, false);
        mentions.statement(&callback.body);
        mentions
    }

    pub fn of_expression(expression: &'a Expression) -> Self {
        let mut mentions = Self::default();
        mentions.expression(expression, false);
        mentions
    }

    fn expression(&mut self, expression: &'a Expression, is_under_previous: bool) {
        let is_previous = matches!(expression.kind, ExpressionKind::Previous(_));
        if let ExpressionKind::Name(name) = &expression.kind {
            match (self.declared.contains(&&**name), is_under_previous) {
                (false, _) => self.names.push((name, expression.span)),
                (true, true) => self.own_under_previous.push((name, expression.span)),
                (true, false) => {}
            }
        }
        for child in expression.children() {
            self.expression(child, is_under_previous || is_previous);
        }
        self.previous.extend(is_previous.then_some(expression));
    }

    fn statement(&mut self, statement: &'a Statement) {
        let outer = self.declared.len();
        match &statement.kind {
            StatementKind::Declare(declarations) => {
                for declaration in declarations {
                    declaration
                        .expressions()
                        .for_each(|expression| self.expression(expression, false));
                    self.declared.push(&declaration.name.text);
                }
                return;
            }
            StatementKind::Loop { start, .. } => {
                start.iter().for_each(|statement| self.statement(statement))
            }
            _ => {}
        }
        statement
            .expressions()
            .into_iter()
            .for_each(|expression| self.expression(expression, false));
        let children = match &statement.kind {
            StatementKind::Loop { step, body, .. } => step.iter().chain([&**body]).collect(),
            StatementKind::ForEach { variable, body, .. } => {
                self.declared.push(&variable.text);
                vec![&**body]
            }
            _ => statement.children(),
        };
        children.into_iter().for_each(|child| self.statement(child));
        self.declared.truncate(outer);
    }
}
