//! `stale-groups`: a grouped column beside a table whose rows have changed since it was grouped.
//!
//! Where the source makes that certain, the compiler warns. Elsewhere it emits a run-time check.

use std::rc::Rc;

use super::{LintState, find, is_name};
use crate::check::calls::lang_items::LangItem;
use crate::check::tables::groups::grouped_cell;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::{Diagnostic, Warning};
use crate::ir::Type;
use crate::source::Span;
use crate::syntax::ast::{Expression, ExpressionKind, Statement, StatementKind};

/// A variable that holds the result of `group_by` on a table variable.
pub struct Grouping {
    groups: Rc<str>,
    table: Rc<str>,
    /// The call of `group_by`.
    call: Span,
    /// Where the table's rows have changed since, on every path to here.
    change: Option<Span>,
}

impl LintState {
    /// Forgets the changes made in a block that is ending, since the block may not have run.
    pub fn leave(&mut self, statements: &[Statement]) {
        for grouping in &mut self.groupings {
            grouping.change.take_if(|change| statements.iter().any(|own| own.span == *change));
        }
    }
}

impl Checker<'_> {
    pub(super) fn is_grouping_of(&self, groups: &str, table: &str) -> bool {
        self.frame.lints.groupings.iter().any(|own| *own.groups == *groups && *own.table == *table)
    }

    pub(super) fn follow_groupings(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Declare(declarations) => {
                for own in declarations {
                    self.note_assigned(&own.name.text, own.value.as_ref(), statement.span);
                }
            }
            StatementKind::Expression(Expression {
                kind: ExpressionKind::Assign { target, value, .. },
                ..
            }) if let ExpressionKind::Name(name) = &target.kind => {
                self.note_assigned(name, Some(value), statement.span)
            }
            _ => {}
        }
    }

    fn note_assigned(&mut self, name: &Rc<str>, value: Option<&Expression>, statement: Span) {
        let call =
            value.and_then(|value| self.library_call(value)).and_then(|(function, given)| {
                let ExpressionKind::Name(first) = &given.first()?.value.kind else { return None };
                Some((function, first))
            });
        let groupings = &mut self.frame.lints.groupings;
        groupings.retain(|grouping| grouping.groups != *name);
        match (call, value) {
            (Some(("group_by", table)), Some(call)) => groupings.push(Grouping {
                groups: name.clone(),
                table: table.clone(),
                call: call.span,
                change: None,
            }),
            (Some(("sort_by" | "filter" | "sample" | "distinct" | "drop_none", table)), _)
                if table == name =>
            {
                for grouping in groupings.iter_mut().filter(|grouping| grouping.table == *name) {
                    grouping.change.get_or_insert(statement);
                }
            }
            (Some(("with" | "select" | "drop" | "rename", table)), _) if table == name => {}
            _ => groupings.retain(|grouping| grouping.table != *name),
        }
    }

    pub(super) fn warn_of_stale_groups(&mut self, expression: &Expression) -> Checked<()> {
        let (operands, changed) = match (&expression.kind, self.library_call(expression)) {
            (_, Some(("print" | "eprint", _))) => return Ok(()),
            (ExpressionKind::Binary { .. }, _) | (_, Some(_)) => (expression.children(), None),
            (ExpressionKind::Assign { target, value, .. }, _) => {
                (vec![&**value], self.changed_table(target))
            }
            _ => return Ok(()),
        };
        let is_grouped = |own: &&&Expression| self.has_type(own, |own| grouped_cell(own).is_some());
        let Some(&grouped) = operands.iter().find(is_grouped) else { return Ok(()) };
        let is_beside = |table: &str| {
            changed == Some(table)
                || operands.iter().any(|own| {
                    self.has_type(own, |own| matches!(own, Type::Table(_) | Type::Column(_)))
                        && own.has(&|part| is_name(part, table))
                })
        };
        let certain = self.frame.lints.groupings.iter().find_map(|grouping| {
            let (change, groups) = (grouping.change?, &grouping.groups);
            let used = find(grouped, &|part| is_name(part, groups))?;
            let fix = format!("`{groups} = {}`", self.written(grouping.call));
            is_beside(&grouping.table)
                .then(|| stale_groups(used.span, &fix).related(change, "the rows change here"))
        });
        if let Some(warning) = certain {
            self.warn(warning);
            return Ok(());
        }
        let table = match changed {
            Some(name) => {
                let variable = self.find_variable(name, expression.span)?;
                Some(self.read_variable(variable, expression.span)?)
            }
            None => operands.iter().filter_map(|own| self.checked_value(own)).find(is_table),
        };
        match (self.checked_value(grouped), table.filter(is_table)) {
            (Some(cells), Some(table)) => self.warn_if(
                LangItem::AreStale,
                vec![cells, table],
                stale_groups(grouped.span, "`group_by`"),
            ),
            _ => Ok(()),
        }
    }
}

fn is_table(value: &Value) -> bool {
    matches!(value.type_, Type::Table(_))
}

fn stale_groups(span: Span, fix: &str) -> Diagnostic {
    Warning::StaleGroups
        .at(span, "the table's rows have changed since it was grouped")
        .label("this still has the old rows, in their old order")
        .note(format!("group the table again after the change, with {fix}"))
}
