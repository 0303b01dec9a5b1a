//! Specialisation: an instance is a function checked for one set of argument types.

use std::mem;

use super::facts::Fact;
use crate::check::frame::{Findings, Frame};
use crate::check::types::patterns::{Annotation, Bindings};
use crate::check::types::value::Value;
use crate::check::variables::flow::State;
use crate::check::{Checked, Checker};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, Action, FunctionId, Operand, Type};
use crate::language::rules::{BareReturn, Variables};
use crate::source::Span;
use crate::syntax::ast::{self, Body, StatementKind, TypeKind};
use crate::syntax::walk::assigned_names;

const SPECIALISATION_LIMIT: usize = 1000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct InstanceKey {
    /// The span of the function's name.
    pub function: Span,
    /// A type is `None` for a generic parameter of a function that is never called.
    pub parameters: Vec<Option<Type>>,
    pub bindings: Bindings,
    /// For a part of a callback, the instance that it belongs to.
    pub owner: Option<FunctionId>,
}

impl InstanceKey {
    pub fn part(place: Span, owner: FunctionId) -> Self {
        Self {
            function: place,
            parameters: Vec::new(),
            bindings: Bindings::default(),
            owner: Some(owner),
        }
    }
}

pub struct Instance {
    pub function: ir::Function,
    pub findings: Findings,
    /// For a generic function, the label that its errors put on the call site.
    pub specialisation: Option<String>,
    pub definition: Span,
}

impl<'a> Checker<'a> {
    pub(crate) fn finished(&self, id: FunctionId) -> &Instance {
        self.instances[&id].as_ref().expect("an instance is finished before its caller")
    }

    /// Checks an instance unless already begun. `check` sets up the frame, and is repeated while
    /// the frame is stale.
    pub(crate) fn check_once(
        &mut self,
        id: FunctionId,
        definition: Span,
        check: impl Fn(&mut Self),
    ) {
        if self.instances.contains_key(&id) {
            return;
        }
        self.instances.insert(id, None);
        let outer = mem::replace(&mut self.frame, Frame::entry(self.parsed));
        self.active.push(definition);
        check(self);
        while self.frame.is_stale() {
            check(self);
        }
        self.active.pop();
        let frame = mem::replace(&mut self.frame, outer);
        let is_generic = |parameter: &ast::Parameter| {
            matches!(
                parameter.type_.kind,
                TypeKind::Auto
                    | TypeKind::Matrix(_)
                    | TypeKind::Primitive(
                        ast::Primitive::Table | ast::Primitive::Record | ast::Primitive::Column
                    )
            )
        };
        let source = frame.definition();
        let function = frame.builder.finish();
        let specialisation = source
            .filter(|definition| !function.is_callback_part && passed(definition).any(is_generic))
            .map(|_| {
                let types = self.spell_all(
                    function.parameters.iter().map(|&parameter| &function[parameter].type_),
                );
                format!("`{}` is called here with {types}", function.name)
            });
        self.instances.insert(
            id,
            Some(Instance { function, findings: frame.findings, specialisation, definition }),
        );
    }

    /// The instance of a function for these argument types, which is checked on first use.
    pub(crate) fn instance(
        &mut self,
        definition: &'a ast::Function,
        key: &InstanceKey,
        call: Span,
    ) -> Checked<FunctionId> {
        let id = self.instance_id(key, &format!("`{}`", definition.name.text), call)?;
        self.check_once(id, key.function, |checker| checker.function_body(id, definition, key));
        Ok(id)
    }

    pub(crate) fn instance_id(
        &mut self,
        key: &InstanceKey,
        name: &str,
        call: Span,
    ) -> Checked<FunctionId> {
        self.facts.instance_id(key, SPECIALISATION_LIMIT).ok_or_else(|| {
            let message = format!(
                "{name} needs more than the limit of {SPECIALISATION_LIMIT} specialisations"
            );
            let note = "it is compiled once for each set of argument types, and these keep growing";
            self.report(Diagnostic::new(call, message).note(note))
        })
    }

    pub(crate) fn result_type(&mut self, id: FunctionId, annotation: Annotation) -> Checked<Type> {
        match (annotation, &self.instances[&id]) {
            (Annotation::Fixed(type_), _) => Ok(type_),
            (_, Some(instance)) if instance.function.result != Type::Void => {
                Ok(instance.function.result.clone())
            }
            (Annotation::Matrix(element), _) => {
                self.require_fact(Fact::Result(id), Type::array(element, 2))
            }
            _ => self.require_fact(Fact::Result(id), Type::Any),
        }
    }

    fn function_body(&mut self, id: FunctionId, definition: &'a ast::Function, key: &InstanceKey) {
        let span = definition.name.span;
        let is_library = self.is_in_library(span);
        let function = ir::Function {
            definition: Some(span),
            is_measured: self.is_benchmark(definition),
            intrinsic: definition.intrinsic,
            ..ir::Function::new(definition.name.text.clone(), is_library)
        };
        self.frame = Frame::new(id, function, self.rules_at(span))
            .within(Some(definition), key.bindings.clone());

        for (parameter, type_) in passed(definition).zip(&key.parameters) {
            let annotation = match (self.annotation(&parameter.type_), type_) {
                (Ok(Annotation::Fixed(_) | Annotation::Matrix(_)), Some(type_)) => {
                    Annotation::Fixed(type_.clone())
                }
                (Ok(flexible @ (Annotation::Nullable(_) | Annotation::Like(_))), _) => flexible,
                _ => self.default_annotation(span),
            };
            let variable =
                self.declare(&parameter.name, annotation.clone(), Some(&parameter.type_));
            if let Some(type_) = type_ {
                let local = self.local(variable, type_);
                self.frame.builder.add_parameter(local);
                self.index_type(parameter.name.span, type_);
                let given = Value::new(local, type_.clone(), parameter.name.span);
                let accepted = match self.frame.scopes[variable].is_global {
                    true => self.assign_variable(variable, given).map(drop),
                    false => self.type_after_assignment(variable, &given, &annotation).map(drop),
                };
                self.frame.flow.set(variable, State::of(type_.clone()));
                self.recover(accepted);
            }
        }
        match self.frame.rules().variables {
            Variables::Declared => {}
            Variables::Hoisted => self.hoist_declarations(definition),
            Variables::KeepType | Variables::ChangeType => {
                self.declare_assigned(&assigned_names(definition.statements()))
            }
        }
        self.enter_guards(definition);
        self.statements(definition.statements());
        self.end_callbacks();
        let ended = self.end_function(definition);
        self.recover(ended);
    }

    fn end_function(&mut self, definition: &ast::Function) -> Checked<()> {
        let name = &definition.name;
        let annotation = self.result_annotation(definition)?;
        let action = match &annotation {
            _ if !self.frame.flow.is_reachable() => Action::Unreachable,
            Annotation::Fixed(Type::Void) => Action::Return(None),
            _ if self.frame.rules().bare_return == BareReturn::None => Action::Return(Some(
                self.returned(Value::none(name.span), annotation.clone(), name.span)?,
            )),
            Annotation::Fixed(status) if &*name.text == "main" && status.is_integer() => {
                Action::Return(Some(Operand::Zero(status.clone())))
            }
            _ => {
                let message =
                    format!("`{}` can reach its end without returning a value", name.text);
                return Err(self.report(
                    Diagnostic::new(name.span, message).label("every path needs a `return`"),
                ));
            }
        };
        self.emit(action, name.span);
        if self.frame.builder.function().result == Type::Void {
            let result = self.result_type(self.frame.id(), annotation)?;
            self.frame.builder.replace_result(result);
        }
        Ok(())
    }

    /// An `auto` function that never returns a value is `void`.
    pub(crate) fn returns_nothing(definition: &ast::Function) -> bool {
        let mut returns_value = !matches!(definition.body, Body::Statements(_));
        definition.visit(&mut |inner| {
            returns_value |=
                matches!(inner.kind, StatementKind::Return(Some(_)) | StatementKind::ErrorNode(_));
        });
        !returns_value
    }
}

/// The parameters that are really passed: all but the dropped ones.
pub fn passed(function: &ast::Function) -> impl Iterator<Item = &ast::Parameter> {
    function.parameters.iter().filter(|parameter| parameter.passing != ast::Passing::Dropped)
}
