//! Errors that give the fix, for habits brought from other tools.
//!
//! Nothing here runs until an expression has failed. [`Rewriter`] then goes over it and writes what
//! was probably meant. Each correction replaces the errors that it explains with one whose span is
//! exactly the text to change. Other tools' names are data in the library's doc comments.

mod access;
mod arms;
mod calls;
mod columns;
mod corrections;
mod declarations;
mod formats;
mod habits;
mod joins;
mod methods;
mod operators;
mod options;
mod templates;

#[cfg(test)]
mod tests;

use std::rc::Rc;

use crate::check::{Checked, Checker};
use crate::ir::Type;
use crate::syntax::ast::{Expression, ExpressionKind};
use columns::Table;
use corrections::Rewriter;

pub use declarations::drop_follow_on_errors;
pub use habits::{Fix, Habit, Kind as HabitKind, habits};
pub use methods::translate_fixes;

/// How an expression is used by its context.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Value,
    Statement,
    /// A condition or a mask.
    Truth,
    /// A column's name, as a string.
    ColumnName,
}

#[derive(Clone, Default)]
struct Context {
    role: Role,
    /// The table whose columns a bare name may mean.
    table: Option<Rc<Table>>,
    /// Whether the expression is an operand, so that a replacement may need parentheses.
    is_operand: bool,
}

impl Context {
    fn inner(&self, role: Role, is_operand: bool) -> Self {
        Self { role, table: self.table.clone(), is_operand }
    }
}

impl Checker<'_> {
    /// Runs `check` on an expression that is not part of another, and adds advice to its errors.
    pub(super) fn advised<T>(
        &mut self,
        expression: &Expression,
        role: Role,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        /// In bytes. The work is quadratic, and nobody reads a longer rewrite.
        const LONGEST: usize = 1000;
        let reported = self.frame.findings.errors().len();
        let result = check(self);
        if result.is_err()
            && self.frame.findings.errors().len() > reported
            && expression.span.range().len() <= LONGEST
            && !self.is_in_library(expression.span)
        {
            let errors = self.frame.findings.take_errors_after(reported);
            let mut rewriter = Rewriter::new(self, errors);
            if role != Role::Statement || !rewriter.undeclared(expression) {
                rewriter.rewrite(expression, &Context { role, ..Context::default() });
            }
            let errors = rewriter.finish();
            self.frame.findings.add_errors(errors);
        }
        result
    }

    /// The type of an expression that has no error. Its code and its findings are dropped.
    fn probe(&mut self, expression: &Expression) -> Option<Type> {
        let findings = std::mem::take(&mut self.frame.findings);
        let (_, value) = self.branch(|checker| checker.value(expression, None));
        self.frame.findings = findings;
        Some(value.ok()?.type_.present().clone())
    }
}

impl Rewriter<'_, '_> {
    /// The expression's text, with the corrections in it made.
    fn rewrite(&mut self, expression: &Expression, context: &Context) -> String {
        let is_suspect = match context.role {
            Role::ColumnName => true,
            Role::Truth => {
                expression.has(&Expression::is_assignment) || expression.literal_text().is_some()
            }
            _ => false,
        };
        if !is_suspect && self.errors_in(expression.span).is_empty() {
            return self.source(expression.span).into();
        }
        let rewritten = match &expression.kind {
            ExpressionKind::Name(name) => self.name(expression, name, context),
            ExpressionKind::Text(text) => self.query(expression, text, context),
            ExpressionKind::Call { function, arguments } => {
                Some(self.call(expression, function, arguments, context))
            }
            ExpressionKind::Field { base, name } => self.field(expression, base, name, context),
            ExpressionKind::Index { base, subscripts } => {
                Some(self.index(expression, base, subscripts, context))
            }
            ExpressionKind::Assign { .. } => Some(self.assignment(expression, context)),
            ExpressionKind::Binary { .. } => self.binary(expression, context),
            ExpressionKind::Negate(_) if context.role == Role::ColumnName => {
                let note = "to leave columns out, give their names to `drop`, as strings";
                self.remark(&self.errors_in(expression.span), note);
                Some(self.source(expression.span).into())
            }
            _ => None,
        };
        let rewritten = rewritten.unwrap_or_else(|| self.rewrite_parts(expression, context));
        self.as_condition(expression, rewritten, context)
    }

    /// The expression's own text, with each subexpression rewritten.
    fn rewrite_parts(&mut self, expression: &Expression, context: &Context) -> String {
        use crate::syntax::ast::Operator::{And, Or};
        let inner = match &expression.kind {
            ExpressionKind::Binary { operator: And | Or, .. } | ExpressionKind::Not(_) => {
                context.inner(Role::Truth, true)
            }
            ExpressionKind::Binary { .. } | ExpressionKind::Negate(_) => {
                context.inner(Role::Value, true)
            }
            ExpressionKind::Array(_) if context.role == Role::ColumnName => context.clone(),
            ExpressionKind::Field { .. } => Context { is_operand: true, ..Context::default() },
            _ => context.inner(Role::Value, false),
        };
        let parts = expression.children().into_iter();
        let parts = parts.map(|part| (part.span, self.rewrite(part, &inner))).collect();
        self.spliced(expression.span, parts)
    }
}

impl Expression {
    /// In DARN and DCL, a name of one letter may have been written as a character.
    fn literal_text(&self) -> Option<String> {
        match &self.kind {
            ExpressionKind::Text(text) => Some(text.to_string()),
            ExpressionKind::Character(letter) => Some(letter.to_string()),
            _ => None,
        }
    }
}
