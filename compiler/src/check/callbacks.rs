//! DCL's callbacks and guards: when each goes live, and where dispatches stand.
//!
//! A variable's callback becomes two functions without parameters, its test and its body. The
//! variables that it names become globals, which the callbacks pass makes private to each call.
//! A guard needs to return from its function, so it is checked in place, wherever it runs.

use std::collections::HashMap;
use std::mem;
use std::rc::Rc;

use super::frame::Frame;
use super::instances::InstanceKey;
use super::patterns::Annotation;
use super::value::Value;
use super::variables::VariableId;
use super::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, Action, FunctionId, GlobalId, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Expression, ExpressionKind, Statement, StatementKind};
use crate::syntax::mentions::Mentions;

pub type Names = HashMap<Rc<str>, VariableId>;

/// The callback or guard whose code is being checked.
#[derive(Clone, Copy)]
pub struct Context {
    pub span: Span,
    /// The function that it belongs to.
    pub owner: FunctionId,
}

/// The callbacks of a function, or of the top level, at this point.
#[derive(Default)]
pub struct Callbacks<'a> {
    pub context: Option<Context>,
    waiting: Vec<Waiting<'a>>,
    /// Each with the depth of its scope. The outermost are not listed.
    live: Vec<(usize, ir::Callback)>,
    declared: usize,
    /// The guards that a statement can make true, and the parameters that they see.
    guards: (Vec<&'a ast::Callback>, Names),
}

/// A callback that names a variable whose declaration is still to come.
struct Waiting<'a> {
    callback: &'a ast::Callback,
    depth: usize,
    order: usize,
    found: Names,
    missing: Vec<(&'a str, Span)>,
}

impl<'a> Checker<'a> {
    /// Takes on the callbacks of a variable that has just been declared, and starts all that can.
    pub(super) fn add_callbacks(&mut self, callbacks: &'a [ast::Callback]) {
        for callback in callbacks {
            if self.frame.callbacks.context.is_some() {
                let diagnostic = Diagnostic::new(
                    callback.span,
                    "a callback's own variables cannot have callbacks",
                );
                self.report(
                    diagnostic
                        .label("this could never fire")
                        .note("no dispatch follows a callback's own statements"),
                );
                continue;
            }
            let (depth, order, missing) = (
                self.frame.scopes.len(),
                self.frame.callbacks.declared,
                Mentions::of(callback).names,
            );
            self.frame.callbacks.declared += 1;
            self.frame.callbacks.waiting.push(Waiting {
                callback,
                depth,
                order,
                found: Names::new(),
                missing,
            });
        }
        for mut waiting in mem::take(&mut self.frame.callbacks.waiting) {
            if waiting.depth == self.frame.scopes.len() {
                waiting.missing.retain(|&(name, span)| {
                    !self.find_for_callback(name, span, &mut waiting.found)
                });
            }
            match waiting.missing.is_empty() {
                true => self.go_live(&waiting),
                false => self.frame.callbacks.waiting.push(waiting),
            }
        }
    }

    /// Returns whether the name needs no more waiting for.
    pub(super) fn find_for_callback(&mut self, name: &str, span: Span, found: &mut Names) -> bool {
        let is_top_level =
            self.frame.definition.is_some() && self.definitions.top_level.contains_key(name);
        if self.find_local(name).is_none() && !is_top_level {
            return self.word_value(name, span).is_some();
        }
        if let Ok(variable) = self.find_variable(name, span) {
            found.insert(name.into(), variable);
        }
        true
    }

    /// Ends the callbacks of the innermost scope. Those still waiting are checked for their errors.
    pub(super) fn end_callbacks(&mut self) {
        let depth = self.frame.scopes.len();
        let ended: Vec<_> =
            self.frame.callbacks.waiting.extract_if(.., |waiting| waiting.depth == depth).collect();
        ended.iter().for_each(|waiting| self.go_live(waiting));
        self.frame.callbacks.live.retain(|(own, _)| *own < depth);
    }

    fn go_live(&mut self, waiting: &Waiting<'a>) {
        let Waiting { callback, depth, order, found, .. } = waiting;
        let context = Context { span: callback.span, owner: self.frame.id };
        let mentions = Mentions::of(callback);
        let started = self.start_remembering(context, &mentions, found);
        self.recover(started);
        let test =
            self.callback_part(context, callback.condition.span, found, Type::Bool, &|checker| {
                let remembered = checker.remember(context, &mentions);
                checker.recover(remembered);
                Some(checker.keeping_trigger(|checker| checker.condition(&callback.condition)))
            });
        let body = self.callback_part(context, callback.body.span, found, Type::Void, &|checker| {
            checker.keeping_trigger(|checker| {
                checker.trace(callback, None);
                checker.body(&callback.body);
            });
            None
        });
        let Some((test, body)) = self.recover(test.and_then(|test| Ok((test, body?)))) else {
            return;
        };
        let is_outermost = self.frame.id == ir::ENTRY && *depth == 1;
        let remembers = !mentions.previous.is_empty();
        let live = ir::Callback {
            test,
            body,
            remembers,
            is_outermost,
            order: *order,
            span: callback.span,
        };
        self.perform(Operator::Activate(live), &[], callback.span);
        self.frame.callbacks.live.extend((!is_outermost).then_some((*depth, live)));
    }

    /// A function that sees these variables of the one being checked. `build` gives its result.
    pub(super) fn callback_part(
        &mut self,
        context: Context,
        place: Span,
        names: &Names,
        result: Type,
        build: &dyn Fn(&mut Self) -> Option<ir::Operand>,
    ) -> Checked<FunctionId> {
        let mut shared: Vec<_> =
            names.values().map(|variable| self.frame.variables[variable.0].shared()).collect();
        shared.sort_by_key(|variable| variable.name.span);
        shared.iter().for_each(|variable| self.facts.share(variable.name.span));
        let (definition, rules) = (self.frame.definition, self.frame.rules);
        let id =
            self.instance_id(&InstanceKey::part(place, context.owner), "this callback", place)?;
        self.check_once(id, place, |checker| {
            let function = ir::Function {
                result: result.clone(),
                is_callback_part: true,
                ..ir::Function::new("callback".into(), false)
            };
            checker.frame = Frame::new(id, function, rules);
            (checker.frame.definition, checker.frame.callbacks.context) =
                (definition, Some(context));
            shared.iter().for_each(|variable| checker.adopt(variable.clone()));
            let result = build(checker);
            checker.emit(Action::Return(result), place);
        });
        self.frame.findings.calls.push((id, place));
        Ok(id)
    }

    /// Emits the dispatch that follows a statement, and then the function's guards.
    pub(super) fn dispatch_after(&mut self, statement: Span) {
        if !(self.frame.rules.has_callbacks && self.definitions.has_callbacks)
            || self.frame.callbacks.context.is_some()
        {
            return;
        }
        let trigger = self
            .settings
            .traces_callbacks
            .then(|| format!("after {}", self.quoted(statement, statement)));
        if let Some(trigger) = &trigger {
            let cell = self.trigger();
            self.perform(Operator::Store(cell), &[&Value::text(trigger, statement)], statement);
        }
        let live = self.frame.callbacks.live.iter().map(|&(_, callback)| callback).collect();
        self.perform(Operator::Dispatch(live), &[], statement);
        for guard in self.frame.callbacks.guards.0.clone() {
            self.guard(guard, trigger.as_deref());
        }
    }

    /// Checks a function's guards on entry, and keeps those that can become true later.
    pub(super) fn enter_guards(&mut self, definition: &'a ast::Function) {
        self.frame.callbacks.guards.1 = self.frame.scopes[0].clone();
        for guard in &definition.guards {
            let (mentions, mut names) = (Mentions::of(guard), Names::new());
            for (name, span) in mentions
                .previous
                .iter()
                .flat_map(|previous| Mentions::of_expression(previous).names)
            {
                self.find_for_callback(name, span, &mut names);
            }
            let context = Context { span: guard.span, owner: self.frame.id };
            let started = self.start_remembering(context, &mentions, &names);
            self.recover(started);
        }
        let trigger = format!("on entry to {}", definition.name.text);
        definition.guards.iter().for_each(|guard| self.guard(guard, Some(&trigger)));
        self.frame.callbacks.guards.0 =
            definition.guards.iter().filter(|guard| can_change(guard, definition)).collect();
    }

    fn guard(&mut self, guard: &'a ast::Callback, trigger: Option<&str>) {
        let context = Context { span: guard.span, owner: self.frame.id };
        let scopes =
            mem::replace(&mut self.frame.scopes, vec![self.frame.callbacks.guards.1.clone()]);
        let outer = Callbacks { context: Some(context), ..Callbacks::default() };
        let (outer, loops) =
            (mem::replace(&mut self.frame.callbacks, outer), mem::take(&mut self.frame.loops));
        let remembered = self.remember(context, &Mentions::of(guard));
        self.recover(remembered);
        let holds = self.condition(&guard.condition);
        let (fires, ()) = self.branch(|checker| {
            checker.trace(guard, trigger);
            checker.body(&guard.body);
            if checker.frame.flow.is_reachable {
                let returned = checker.return_zero(guard.span);
                checker.recover(returned);
            }
            checker.frame.flow.is_reachable = false;
        });
        let (rests, ()) = self.branch(|_| ());
        self.choose(holds, [fires, rests], guard.span);
        (self.frame.scopes, self.frame.callbacks, self.frame.loops) = (scopes, outer, loops);
    }

    fn return_zero(&mut self, span: Span) -> Checked<()> {
        let definition = self.frame.definition.expect("a guard is a function's");
        let annotation = self.result_annotation(definition)?;
        let zero = match annotation {
            Annotation::Fixed(Type::Void) => None,
            _ => {
                let type_ = self.result_type(self.frame.id, annotation.clone())?;
                let zero = self.empty_value(&type_, span)?;
                Some(self.returned(zero, annotation, span)?)
            }
        };
        self.emit(Action::Return(zero), span);
        Ok(())
    }

    /// Runs `call`, which calls the program's own code. Under a callback, the outermost ones wait.
    pub(super) fn as_callback(
        &mut self,
        span: Span,
        call: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if self.frame.callbacks.context.is_none() {
            return call(self);
        }
        let is_busy = self.program_cell("is_busy", Type::Bool);
        self.is_busy = Some(is_busy);
        self.restoring(is_busy, span, |checker| {
            checker.perform(Operator::Store(is_busy), &[&Value::bool(true, span)], span);
            call(checker)
        })
    }

    fn restoring<T>(
        &mut self,
        cell: GlobalId,
        span: Span,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.load(cell, span);
        let result = build(self);
        self.perform(Operator::Store(cell), &[&before], span);
        result
    }

    /// Holds the statement whose dispatch is running, for the trace.
    fn trigger(&mut self) -> GlobalId {
        self.program_cell("trigger", Type::Text)
    }

    /// A function that a callback calls has dispatches of its own.
    fn keeping_trigger<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        if !self.settings.traces_callbacks {
            return build(self);
        }
        let trigger = self.trigger();
        self.restoring(trigger, Span::default(), build)
    }

    fn trace(&mut self, callback: &ast::Callback, trigger: Option<&str>) {
        if self.settings.traces_callbacks {
            let span = callback.span;
            let subject = Value::text(
                &format!("trace: {} fires", self.quoted(callback.condition.span, span)),
                span,
            );
            let cell = self.trigger();
            let trigger =
                trigger.map_or_else(|| self.load(cell, span), |trigger| Value::text(trigger, span));
            let traced = self.call_library("eprint", vec![subject, trigger], span);
            self.recover(traced);
        }
    }

    /// The start of some source text on one line, and a place.
    fn quoted(&self, text: Span, place: Span) -> String {
        const LONGEST: usize = 60;
        let text = self.parsed.sources.text(text);
        let text = text
            .split("buteverytime")
            .next()
            .unwrap_or(text)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        let text = text.trim_end_matches(';');
        let shown: String = text.chars().take(LONGEST).collect();
        let ellipsis = if shown.len() < text.len() { "..." } else { "" };
        format!("{shown}{ellipsis} ({})", self.parsed.sources.built_place(place))
    }
}

/// A guard that reads only parameters which nothing assigns is settled on entry.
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
