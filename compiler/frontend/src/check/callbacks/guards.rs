//! DCL's guards: the callbacks that follow a function's body, and end its call.
//!
//! A guard needs to return from its function, so it is checked in place, wherever it runs.

use std::mem;

use super::{Callbacks, Context, Names};
use crate::check::types::patterns::Annotation;
use crate::check::{Checked, Checker};
use crate::ir::{Action, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Expression, ExpressionKind, Statement, StatementKind};
use crate::syntax::mentions::Mentions;

#[derive(Default)]
pub struct Guards<'a> {
    /// The guards whose conditions may become true after entry.
    changing: Vec<&'a ast::Callback>,
    /// The only locals that a guard sees.
    parameters: Names,
}

impl<'a> Checker<'a> {
    /// Checks a function's guards on entry, and keeps those that can become true later.
    pub(crate) fn enter_guards(&mut self, definition: &'a ast::Function) {
        self.frame.callbacks.guards.parameters = self.frame.scopes.outermost().clone();
        for guard in &definition.guards {
            let (mentions, mut names) = (Mentions::of(guard), Names::new());
            for (name, span) in mentions
                .previous
                .iter()
                .flat_map(|previous| Mentions::of_expression(previous).names)
            {
                self.find_for_callback(name, span, &mut names);
            }
            let context = Context { span: guard.span, owner: self.frame.id() };
            let started = self.init_previous_values(context, &mentions, &names);
            self.recover(started);
        }
        let trigger = format!("on entry to {}", definition.name.text);
        definition.guards.iter().for_each(|guard| self.guard(guard, Some(&trigger)));
        self.frame.callbacks.guards.changing =
            definition.guards.iter().filter(|guard| can_change(guard, definition)).collect();
    }

    pub(crate) fn check_guards(&mut self, trigger: Option<&str>) {
        for guard in self.frame.callbacks.guards.changing.clone() {
            self.guard(guard, trigger);
        }
    }

    fn guard(&mut self, guard: &'a ast::Callback, trigger: Option<&str>) {
        let context = Context { span: guard.span, owner: self.frame.id() };
        let scopes = self.frame.scopes.show_only(self.frame.callbacks.guards.parameters.clone());
        let outer = Callbacks::inside(context);
        let (outer, loops) =
            (mem::replace(&mut self.frame.callbacks, outer), mem::take(&mut self.frame.loops));
        let remembered = self.update_previous_values(context, &Mentions::of(guard));
        self.recover(remembered);
        let holds = self.condition(&guard.condition);
        let (fires, ()) = self.branch(|checker| {
            checker.trace(guard, trigger);
            checker.body(&guard.body);
            if checker.frame.flow.is_reachable() {
                let returned = checker.return_zero(guard.span);
                checker.recover(returned);
            }
            checker.frame.flow.set_reachable(false);
        });
        let (rests, ()) = self.branch(|_| ());
        self.choose(holds, [fires, rests], guard.span);
        self.frame.scopes.restore(scopes);
        (self.frame.callbacks, self.frame.loops) = (outer, loops);
    }

    fn return_zero(&mut self, span: Span) -> Checked<()> {
        let definition = self.frame.definition().expect("a guard is a function's");
        let annotation = self.result_annotation(definition)?;
        let zero = match annotation {
            Annotation::Fixed(Type::Void) => None,
            _ => {
                let type_ = self.result_type(self.frame.id(), annotation.clone())?;
                let zero = self.empty_value(&type_, span)?;
                Some(self.returned(zero, annotation, span)?)
            }
        };
        self.emit(Action::Return(zero), span);
        Ok(())
    }
}

/// Whether a guard must be checked after entry. It need not if it reads only unassigned parameters.
fn can_change(guard: &ast::Callback, definition: &ast::Function) -> bool {
    let is_opaque = |part: &Expression| {
        matches!(part.kind, ExpressionKind::Call { .. }) || part.is_assignment()
    };
    let is_parameter =
        |name: &str| definition.parameters.iter().any(|parameter| *parameter.name.text == *name);
    let read = Mentions::of_expression(&guard.condition).names;
    let assigns_read = |part: &Expression| match &part.kind {
        ExpressionKind::Assign { target, .. } | ExpressionKind::Step { target, .. } => {
            Mentions::of_expression(target)
                .names
                .iter()
                .any(|(name, _)| read.iter().any(|(other, _)| other == name))
        }
        _ => false,
    };
    let mut is_assigned = definition.guards.iter().any(|other| other.condition.has(&assigns_read));
    let mut note = |statement: &Statement| {
        let callbacks = match &statement.kind {
            StatementKind::Declare(declarations) => {
                declarations.iter().flat_map(|declaration| &declaration.callbacks).collect()
            }
            _ => Vec::new(),
        };
        let conditions = callbacks.into_iter().map(|callback| &callback.condition);
        is_assigned |= statement
            .expressions()
            .into_iter()
            .chain(conditions)
            .any(|whole| whole.has(&assigns_read));
    };
    definition.statements().iter().for_each(|statement| statement.visit(&mut note));
    is_assigned
        || guard.condition.has(&is_opaque)
        || !Mentions::of(guard).previous.is_empty()
        || !read.iter().all(|(name, _)| is_parameter(name))
}
