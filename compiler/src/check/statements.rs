//! Statements, and declarations.

use super::facts::Fact;
use super::lattice::join;
use super::patterns::Annotation;
use super::value::{Shape, Value};
use super::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, Action, Operand, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Declaration, Expression, Name, Statement, StatementKind};

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            let result = self.statement(statement);
            self.recover(result);
        }
    }

    /// The body of a branch or loop, which is a scope with or without braces.
    pub(super) fn body(&mut self, body: &Statement) {
        self.in_scope(|checker| checker.statements(std::slice::from_ref(body)));
    }

    fn statement(&mut self, statement: &Statement) -> Checked<()> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Expression(expression) => self.expression_statement(expression)?,
            StatementKind::Declare(declarations) => {
                declarations.iter().for_each(|declaration| self.declaration(declaration));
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
                self.frame.flow.is_reachable &= self.frame.definition.is_none();
                result?;
            }
            StatementKind::Function(function) => {
                self.require_top_level("a function can be defined", function.name.span)?;
            }
            StatementKind::Include(path) => self.include(path)?,
            StatementKind::Damaged(_) => {
                // It may have been a `return`, so a missing one would be an echo.
                self.frame.flow.is_reachable = false;
                return Err(Halt);
            }
        }
        Ok(())
    }

    fn require_top_level(&mut self, what: &str, span: Span) -> Checked<()> {
        if self.frame.definition.is_some() || self.frame.scopes.len() > 1 {
            return self.error(span, format!("{what} only at the top level of a file"));
        }
        Ok(())
    }

    fn include(&mut self, path: &Name) -> Checked<()> {
        self.require_top_level("`include` can stand", path.span)?;
        if let Some(&file) = self.parsed.includes.get(&path.span) {
            let rules = self.rules_at(Span::new(file, 0..0));
            let outer = std::mem::replace(&mut self.frame.rules, rules);
            self.statements(&self.parsed.module(file).statements);
            self.frame.rules = outer;
        }
        Ok(())
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let Declaration { type_, name, value } = declaration;
        let annotation = self.annotation(type_);
        let expected = annotation.as_ref().ok().and_then(Annotation::expected);
        let Some(value) = value else { return self.declare_empty(declaration, annotation) };
        let value = self.whole_expression(value, expected.as_ref());
        self.initialise(name, annotation, Some(type_), value);
    }

    /// Declares a variable with its first value. The name is in scope afterwards whatever halts.
    pub(super) fn initialise(
        &mut self,
        name: &Name,
        annotation: Checked<Annotation>,
        type_: Option<&ast::Type>,
        value: Checked<Value>,
    ) {
        let value = annotation.as_ref().map_err(|_| Halt).and(value);
        let variable = self.declare(name, annotation.unwrap_or(Annotation::Inferred), type_);
        let stored = value.and_then(|value| self.assign_variable(variable, value));
        match self.recover(stored) {
            Some(stored) => self.mark_declared(variable, &stored),
            None => self.forget_value(variable),
        }
    }

    /// A variable without a value is zero or empty.
    fn declare_empty(&mut self, declaration: &Declaration, annotation: Checked<Annotation>) {
        let Declaration { type_, name, .. } = declaration;
        if let Ok(Annotation::Inferred) | Err(_) = annotation {
            let message =
                format!("`{}` needs a value, from which `auto` takes its type", name.text);
            let missing = annotation.and_then(|_| self.error(name.span, message));
            return self.initialise(name, Err(Halt), Some(type_), missing);
        }
        let variable = self.declare(name, annotation.unwrap_or(Annotation::Inferred), Some(type_));
        let type_ = self.settled_type(variable);
        if let Some(type_) = self.recover(type_) {
            let empty = self.empty_value(&type_, name.span);
            self.store_variable(variable, &empty.clone().with_shape(Shape::UNKNOWN));
            self.mark_declared(variable, &empty);
        }
    }

    fn mark_declared(&mut self, variable: super::variables::VariableId, value: &Value) {
        if let ir::Variable::Global(global) = self.storage(variable, &value.type_) {
            self.perform(Operator::MarkDeclared(global), &[], value.span);
        }
    }

    pub(super) fn empty_value(&mut self, type_: &Type, span: Span) -> Value {
        match type_ {
            Type::Text => Value::text("", span),
            Type::Array(array) => {
                self.apply(Operator::ArrayOf(vec![0; array.rank]), &[], type_.clone(), span)
            }
            _ => Value::zero(type_.clone(), span),
        }
    }

    fn return_statement(&mut self, value: Option<&Expression>, span: Span) -> Checked<()> {
        let Some(definition) = self.frame.definition else {
            let diagnostic = Diagnostic::new(span, "`return` can only stand inside a function");
            return Err(self.report(diagnostic.note("to stop the program, call `exit(0)`")));
        };
        let (name, result_place) = (&definition.name.text, definition.result.span);
        let annotation = self.result_annotation(definition)?;
        let is_void = matches!(annotation, Annotation::Fixed(Type::Void));
        let operand = match value {
            None if is_void => None,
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

    fn returned(&mut self, value: Value, annotation: Annotation, place: Span) -> Checked<Operand> {
        let fact = Fact::Result(self.frame.id);
        let known = self.facts.peek(fact);
        let type_ = match annotation {
            Annotation::Fixed(type_) => type_,
            Annotation::Matrix(element) => {
                known.unwrap_or_else(|| Annotation::matrix_for(element, &value))
            }
            Annotation::Inferred => join(&known.unwrap_or(Type::Never), &value.type_),
        };
        self.learn(fact, &type_);
        let earlier = std::mem::replace(&mut self.frame.function.result, type_.clone());
        self.frame.is_stale |= earlier != Type::Void && earlier != type_;
        Ok(self.convert_for(value, &type_, Some(place))?.operand)
    }
}
