//! Statements.

pub mod assignment;
pub mod branches;
pub mod loops;

use crate::check::infer::facts::Fact;
use crate::check::types::lattice::{bounded, join};
use crate::check::types::patterns::Annotation;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{Action, Operand, Type};
use crate::language::rules::BareReturn;
use crate::source::Span;
use crate::syntax::ast::{Expression, Name, Statement, StatementKind};

impl<'a> Checker<'a> {
    pub(crate) fn statements(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            let result = self.lint_statement(statement, |checker| checker.statement(statement));
            self.recover(result);
        }
        self.warn_of_shadowing(statements);
        self.frame.lints.leave(statements);
    }

    /// The body of a branch or loop, which is a scope with or without braces.
    pub(crate) fn body(&mut self, body: &'a Statement) {
        self.in_scope(|checker| checker.statements(std::slice::from_ref(body)));
    }

    fn statement(&mut self, statement: &'a Statement) -> Checked<()> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Expression(expression) => {
                self.expression_statement(expression)?;
                self.dispatch_after(span);
            }
            StatementKind::Declare(declarations) => {
                declarations.iter().for_each(|declaration| self.declaration(declaration));
                self.dispatch_after(span);
            }
            StatementKind::Block(statements) => {
                self.in_scope(|checker| checker.statements(statements))
            }
            StatementKind::If { arms, otherwise } => self.if_statement(arms, otherwise.as_deref()),
            StatementKind::Loop { start, condition, step, body } => self.in_scope(|checker| {
                checker.statements(start);
                checker.conditional_loop(condition.as_ref(), step, body, span);
            }),
            StatementKind::ForEach { type_, variable, items, body } => {
                self.for_each(type_.as_ref(), variable, items, body, span);
            }
            StatementKind::Break => self.leave_iteration(Action::Break, span)?,
            StatementKind::Continue => self.leave_iteration(Action::Continue, span)?,
            StatementKind::Return(value) => {
                let result = self.return_statement(value.as_ref(), span);
                self.frame.flow.set_reachable(
                    self.frame.flow.is_reachable()
                        && (self.frame.definition().is_none()
                            || self.frame.builder.function().is_callback_part),
                );
                result?;
            }
            StatementKind::Function(function) => {
                self.require_top_level("a function can be defined", function.name.span)?;
            }
            StatementKind::Tuple { name, .. } => {
                self.require_top_level("a tuple can be defined", name.span)?
            }
            StatementKind::Include(path) => self.include(path)?,
            StatementKind::ErrorNode(_) => {
                // The unparsed text may be a `return`, so "missing return" would be a follow-on
                // error.
                self.frame.flow.set_reachable(false);
                return Err(Halt);
            }
        }
        Ok(())
    }

    fn require_top_level(&mut self, what: &str, span: Span) -> Checked<()> {
        if self.frame.definition().is_some() || self.frame.scopes.depth() > 1 {
            return self.error(span, format!("{what} only at the top level of a file"));
        }
        Ok(())
    }

    fn include(&mut self, path: &Name) -> Checked<()> {
        self.require_top_level("`include` can stand", path.span)?;
        if let Some(&file) = self.parsed.includes.get(&path.span) {
            let rules = self.rules_at(Span::new(file, 0..0));
            let outer = self.frame.replace_rules(rules);
            self.statements(&self.parsed.module(file).statements);
            self.frame.replace_rules(outer);
        }
        Ok(())
    }

    fn return_statement(&mut self, value: Option<&Expression>, span: Span) -> Checked<()> {
        if self.frame.builder.function().is_callback_part {
            let diagnostic =
                Diagnostic::new(span, "`return` cannot stand in a variable's callback");
            return Err(self.report(
                diagnostic.note("only a `buteverytime` after a function's body can end the call"),
            ));
        }
        let Some(definition) = self.frame.definition() else {
            let diagnostic = Diagnostic::new(span, "`return` can only stand inside a function");
            return Err(self.report(diagnostic.note("to stop the program, call `exit(0)`")));
        };
        let (name, result_place) = (&definition.name.text, definition.result.span);
        let annotation = self.result_annotation(definition)?;
        let is_void = matches!(annotation, Annotation::Fixed(Type::Void));
        let operand = match value {
            None if is_void => None,
            None if self.frame.rules().bare_return == BareReturn::None => {
                Some(self.returned(Value::none(span), annotation, span)?)
            }
            None => {
                let diagnostic = Diagnostic::new(span, format!("`{name}` must return a value"));
                return Err(self.report(diagnostic.related(result_place, "it has a result")));
            }
            Some(value) if is_void => {
                let diagnostic =
                    Diagnostic::new(value.span, format!("`{name}` cannot return a value"));
                return Err(self.report(diagnostic.related(result_place, "it is `void`")));
            }
            Some(value) => {
                let value = self.whole_expression(value, annotation.expected().as_ref())?;
                Some(self.returned(value, annotation, result_place)?)
            }
        };
        self.emit(Action::Return(operand), span);
        Ok(())
    }

    pub(crate) fn returned(
        &mut self,
        value: Value,
        annotation: Annotation,
        place: Span,
    ) -> Checked<Operand> {
        let value = self.admit(value, &annotation, Some(place))?;
        let fact = Fact::Result(self.frame.id());
        let known = self.facts.peek(fact);
        let type_ = match annotation {
            Annotation::Fixed(type_) => type_,
            Annotation::Matrix(_) if value.type_.is_empty_literal() => {
                self.result_type(self.frame.id(), annotation)?
            }
            Annotation::Matrix(element) => {
                known.unwrap_or_else(|| Annotation::matrix_for(element, &value))
            }
            _ => match known {
                Some(known) => bounded(&known, join(&known, &value.type_)),
                None => value.type_.clone(),
            },
        };
        self.learn(fact, &type_);
        let earlier = self.frame.builder.replace_result(type_.clone());
        if earlier != Type::Void && earlier != type_ {
            self.frame.mark_stale();
        }
        Ok(self.convert_for(value, &type_, Some(place))?.operand)
    }
}
