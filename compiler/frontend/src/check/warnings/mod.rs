//! Warnings of programs that are legal, but seldom mean what their author thinks.
//!
//! Most are found by looking at each expression and statement once it has been checked. A warning
//! that depends on a dynamic type becomes a call that prints it at run time.

mod allowing;
mod collecting;
mod columns;
mod comparisons;
mod division;
mod foreign;
mod foreign_columns;
mod groups;
mod lost_changes;
mod shadowing;
mod unused;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::check::calls::lang_items::LangItem;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{Action, Block, Type};
use crate::source::Span;
use crate::syntax::ast::{Argument, Expression, ExpressionKind, Name, Statement};

/// What the warnings remember of the function being checked.
#[derive(Default)]
pub struct LintState {
    /// The innermost statement.
    statement: Span,
    /// The values of that statement's expressions so far, except for number literals.
    values: HashMap<Span, Value>,
    groupings: Vec<groups::Grouping>,
    /// The variables that go over the rows of a table.
    row_variables: HashSet<Rc<str>>,
    /// Whether the comparison being checked reads a column by a computed name.
    compares_any_column: bool,
    /// The divisions that are expected to give a fraction.
    fractions: HashSet<Span>,
}

impl LintState {
    pub fn note_loop(&mut self, variable: &Name, items: Option<&Type>) {
        match items {
            Some(Type::Table(_)) => self.row_variables.insert(variable.text.clone()),
            _ => self.row_variables.remove(&variable.text),
        };
    }
}

fn is_name(expression: &Expression, name: &str) -> bool {
    matches!(&expression.kind, ExpressionKind::Name(own) if **own == *name)
}

fn is_literal(expression: &Expression) -> bool {
    use ExpressionKind::*;
    match &expression.kind {
        Negate(inner) => is_literal(inner),
        kind => matches!(kind, Integer(_) | Decimal(..) | Bool(_) | Character(_) | Text(_) | None),
    }
}

/// Whether a binary operation is in parentheses, in which case its span includes them.
fn is_parenthesised(operation: &Expression) -> bool {
    operation.children().last().is_some_and(|right| right.span.end < operation.span.end)
}

/// The first expression, from the outside in, that passes the test.
fn find<'e>(
    expression: &'e Expression,
    test: &impl Fn(&Expression) -> bool,
) -> Option<&'e Expression> {
    let inner = || expression.children().into_iter().find_map(|child| find(child, test));
    test(expression).then_some(expression).or_else(inner)
}

impl Checker<'_> {
    /// Looks at an expression that has just been checked.
    pub(super) fn lint_expression(
        &mut self,
        expression: &Expression,
        value: &Value,
    ) -> Checked<()> {
        if self.frame.is_library() {
            return Ok(());
        }
        self.warn_of_comment_division(expression, value);
        if matches!(expression.kind, ExpressionKind::Integer(_) | ExpressionKind::Decimal(..)) {
            return Ok(());
        }
        self.frame.lints.values.insert(expression.span, value.clone());
        self.warn_of_foreign_syntax(expression);
        self.warn_of_whole_column(expression);
        self.warn_of_filled_columns(expression)?;
        self.warn_of_stale_groups(expression)?;
        self.warn_of_comparison(expression)?;
        self.warn_of_mixing(expression)
    }

    pub(super) fn lint_condition(&mut self, condition: &Expression, value: &Value) {
        self.warn_of_mask_condition(value);
        self.warn_of_assigning_condition(condition);
    }

    /// Looks at a statement once `check` has checked it.
    pub(super) fn lint_statement(
        &mut self,
        statement: &Statement,
        check: impl FnOnce(&mut Self) -> Checked<()>,
    ) -> Checked<()> {
        if self.frame.is_library() {
            return check(self);
        }
        let outer = std::mem::replace(&mut self.frame.lints.statement, statement.span);
        let outer_values = std::mem::take(&mut self.frame.lints.values);
        let result = check(self);
        if result.is_ok() {
            self.warn_of_unused_result(statement);
            self.warn_of_foreign_loop(statement);
            self.warn_of_empty_body(statement);
        }
        self.follow_groupings(statement);
        (self.frame.lints.statement, self.frame.lints.values) = (outer, outer_values);
        result
    }

    pub(super) fn warn(&mut self, warning: Diagnostic) {
        if !self.frame.is_library() && !self.is_allowed(&warning, self.frame.lints.statement) {
            self.frame.findings.add_warning(warning);
        }
    }

    /// Runs `build`, which emits one arm of a tag switch. Its warnings apply only if that arm runs,
    /// so they become run-time warnings at the start of the arm.
    pub(super) fn warning_at_run_time<T>(
        &mut self,
        build: impl FnOnce(&mut Self) -> (Block, Checked<T>),
    ) -> (Block, Checked<T>) {
        let known = self.frame.findings.warnings().len();
        let (code, result) = build(self);
        let warnings = self.frame.findings.take_warnings_after(known);
        if warnings.is_empty() || result.is_err() {
            return (code, result);
        }
        let (mut block, written) =
            self.in_block(|checker| checker.each(warnings, Self::write_warning));
        block.extend(code);
        (block, written.and(result))
    }

    /// Emits a run-time warning, given if the library function `test` holds for the arguments.
    fn warn_if(
        &mut self,
        test: LangItem,
        arguments: Vec<Value>,
        warning: Diagnostic,
    ) -> Checked<()> {
        let span = warning.span;
        if self.is_allowed(&warning, self.frame.lints.statement) {
            return Ok(());
        }
        let condition = self.call_library(test, arguments, span)?.operand;
        let (then, written) = self.in_block(|checker| checker.write_warning(warning));
        self.emit(Action::If { condition, then, otherwise: Block::new() }, span);
        written
    }

    fn write_warning(&mut self, warning: Diagnostic) -> Checked<()> {
        let warning = allowing::with_hint(warning).shortened();
        let (heading, span) = (warning.heading(), warning.span);
        let place = self.parsed.sources.built_place(span);
        let notes: String = warning.notes.iter().map(|note| format!("  note: {note}\n")).collect();
        let arguments = vec![
            Value::text(&format!("{place} {heading}"), span),
            Value::text(&format!("{heading}: {}\n  at {place}\n{notes}", warning.message), span),
            Value::bool(self.settings.denies_warnings, span),
        ];
        self.call_library(LangItem::Warn, arguments, span).map(drop)
    }

    /// The value of an already checked expression of the current statement.
    fn checked_value(&self, expression: &Expression) -> Option<Value> {
        let span = expression.span;
        match expression.kind {
            ExpressionKind::Integer(number) => Some(Value::long(number.try_into().ok()?, span)),
            ExpressionKind::Decimal(double, float) => {
                Some(Self::decimal(double, float, None, span))
            }
            _ => self.frame.lints.values.get(&span).cloned(),
        }
    }

    fn has_type(&self, expression: &Expression, test: impl Fn(&Type) -> bool) -> bool {
        self.checked_value(expression).is_some_and(|value| test(value.type_.present()))
    }

    /// The name and arguments of a call, unless the program has its own function of that name.
    fn library_call<'e>(&self, expression: &'e Expression) -> Option<(&'e str, &'e [Argument])> {
        let ExpressionKind::Call { function, arguments } = &expression.kind else { return None };
        let is_own = self.definitions.function(&function.text, function.span.file).is_some();
        (!is_own).then_some((&function.text, arguments))
    }

    /// Source text on one line, for a fix to quote. Long text is left out.
    pub(super) fn written(&self, span: Span) -> String {
        const LONGEST: usize = 100;
        match self.parsed.sources.text(span) {
            text if text.len() > LONGEST => "...".into(),
            text => text.lines().map(str::trim).collect::<Vec<_>>().join(" "),
        }
    }
}
