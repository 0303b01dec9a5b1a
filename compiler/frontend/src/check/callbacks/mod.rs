//! DCL's callbacks: when each becomes active, and where dispatches are emitted.
//!
//! A variable's callback becomes two functions without parameters, its test and its body. The
//! variables that it names become globals, which the callbacks pass makes private to each call.

pub mod guards;
pub mod previous;
pub mod tracing;

use std::mem;

use crate::check::frame::{Frame, Names};
use crate::check::infer::instances::InstanceKey;
use crate::check::types::value::Value;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, Action, FunctionId, GlobalId, Operator, Type};
use crate::source::Span;
use crate::syntax::ast;
use crate::syntax::mentions::Mentions;
use guards::Guards;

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
    context: Option<Context>,
    waiting: Vec<Waiting<'a>>,
    /// The active callbacks, each with its scope's depth. The program's outermost are not listed.
    live: Vec<(usize, ir::Callback)>,
    declared: usize,
    guards: Guards<'a>,
}

impl Callbacks<'_> {
    pub fn is_inside_one(&self) -> bool {
        self.context.is_some()
    }

    /// The state for checking the code of a callback or guard, which cannot have callbacks itself.
    pub fn inside(context: Context) -> Self {
        Self { context: Some(context), ..Self::default() }
    }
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
    /// Adds a newly declared variable's callbacks, and activates each whose names are all declared.
    pub(crate) fn add_callbacks(&mut self, callbacks: &'a [ast::Callback]) {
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
                self.frame.scopes.depth(),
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
            if waiting.depth == self.frame.scopes.depth() {
                waiting.missing.retain(|&(name, span)| {
                    !self.find_for_callback(name, span, &mut waiting.found)
                });
            }
            match waiting.missing.is_empty() {
                true => self.activate(&waiting),
                false => self.frame.callbacks.waiting.push(waiting),
            }
        }
    }

    /// Resolves a name that a callback uses into `found`. Returns false if it is not yet declared.
    pub(crate) fn find_for_callback(&mut self, name: &str, span: Span, found: &mut Names) -> bool {
        let is_top_level =
            self.frame.definition().is_some() && self.definitions.top_level.contains_key(name);
        if self.find_local(name).is_none() && !is_top_level {
            return self.bool_word(name, span).is_some();
        }
        if let Ok(variable) = self.find_variable(name, span) {
            found.insert(name.into(), variable);
        }
        true
    }

    /// Ends the callbacks of the innermost scope. Those still waiting are checked for their errors.
    pub(crate) fn end_callbacks(&mut self) {
        let depth = self.frame.scopes.depth();
        let ended: Vec<_> =
            self.frame.callbacks.waiting.extract_if(.., |waiting| waiting.depth == depth).collect();
        ended.iter().for_each(|waiting| self.activate(waiting));
        self.frame.callbacks.live.retain(|(own, _)| *own < depth);
    }

    fn activate(&mut self, waiting: &Waiting<'a>) {
        let Waiting { callback, depth, order, found, .. } = waiting;
        let context = Context { span: callback.span, owner: self.frame.id() };
        let mentions = Mentions::of(callback);
        let started = self.init_previous_values(context, &mentions, found);
        self.recover(started);
        let test =
            self.callback_part(context, callback.condition.span, found, Type::Bool, &|checker| {
                let remembered = checker.update_previous_values(context, &mentions);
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
        let is_outermost = self.frame.id() == ir::ENTRY && *depth == 1;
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

    /// Makes a function that shares these variables with the current one. `build` emits its body.
    pub(crate) fn callback_part(
        &mut self,
        context: Context,
        place: Span,
        names: &Names,
        result: Type,
        build: &dyn Fn(&mut Self) -> Option<ir::Operand>,
    ) -> Checked<FunctionId> {
        let mut shared: Vec<_> =
            names.values().map(|&variable| self.frame.scopes[variable].shared()).collect();
        shared.sort_by_key(|variable| variable.name.span);
        shared.iter().for_each(|variable| self.facts.share(variable.name.span));
        let (definition, rules) = (self.frame.definition(), self.frame.rules());
        let id =
            self.instance_id(&InstanceKey::part(place, context.owner), "this callback", place)?;
        self.check_once(id, place, |checker| {
            let function = ir::Function {
                result: result.clone(),
                is_callback_part: true,
                ..ir::Function::new("callback".into(), false)
            };
            checker.frame = Frame::new(id, function, rules).within(definition, Default::default());
            checker.frame.callbacks = Callbacks::inside(context);
            shared.iter().for_each(|variable| checker.adopt(variable.clone()));
            let result = build(checker);
            checker.emit(Action::Return(result), place);
        });
        self.frame.findings.add_call(id, place);
        Ok(id)
    }

    /// Emits the dispatch that follows a statement, and then the function's guards.
    pub(crate) fn dispatch_after(&mut self, statement: Span) {
        if !(self.frame.rules().has_callbacks && self.definitions.has_callbacks)
            || self.frame.callbacks.context.is_some()
        {
            return;
        }
        let trigger = self.note_trigger(statement);
        let live = self.frame.callbacks.live.iter().map(|&(_, callback)| callback).collect();
        self.perform(Operator::Dispatch(live), &[], statement);
        self.check_guards(trigger.as_deref());
    }

    /// Emits a call of user code. In a callback, sets `is_busy` so that the outermost ones wait.
    pub(crate) fn as_callback(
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

    pub(crate) fn restoring<T>(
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
}
