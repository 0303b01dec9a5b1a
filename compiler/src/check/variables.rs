//! Variables: declaring, finding, reading and assigning them whole.

use std::collections::HashMap;

use super::facts::Fact;
use super::flow::State;
use super::lattice::widen;
use super::patterns::Annotation;
use super::value::{Shape, Value};
use super::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, GlobalId, LocalId, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Name};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct VariableId(pub usize);

pub struct Variable {
    pub name: Name,
    pub annotation: Annotation,
    /// Where its type is written, if it is.
    pub type_place: Option<Span>,
    /// The type that holds all its values.
    fact: Fact,
    /// A top-level variable that functions use has one type throughout, and no flow state.
    pub is_global: bool,
    locals: Vec<LocalId>,
}

impl Checker<'_> {
    pub(super) fn in_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.frame.scopes.push(HashMap::new());
        let result = check(self);
        self.frame.scopes.pop();
        result
    }

    fn add_variable(
        &mut self,
        name: &Name,
        annotation: Annotation,
        type_: Option<&ast::Type>,
        is_global: bool,
    ) -> VariableId {
        let id = VariableId(self.frame.variables.len());
        let fact = Fact::Variable(if is_global { ir::ENTRY } else { self.frame.id }, name.span);
        let type_place = type_.map(|type_| type_.span);
        let (name, locals) = (name.clone(), Vec::new());
        self.frame.variables_by_place.insert(name.span, id);
        self.frame.variables.push(Variable {
            name,
            annotation,
            type_place,
            fact,
            is_global,
            locals,
        });
        self.frame.flow.add_variable();
        id
    }

    /// Brings a variable into scope. It has no value until it is assigned.
    pub(super) fn declare(
        &mut self,
        name: &Name,
        annotation: Annotation,
        type_: Option<&ast::Type>,
    ) -> VariableId {
        let is_global = self.frame.id == ir::ENTRY && self.facts.is_shared(name.span);
        let id = self.add_variable(name, annotation, type_, is_global);
        let scope = self.frame.scopes.last_mut().expect("a function has a scope");
        if let Some(first) = scope.insert(name.text.clone(), id) {
            let first = self.frame.variables[first.0].name.span;
            self.report(
                Diagnostic::new(
                    name.span,
                    format!("`{}` is already declared in this block", name.text),
                )
                .label("declared again here")
                .related(first, "first declared here"),
            );
        }
        id
    }

    pub(super) fn find_local(&self, name: &str) -> Option<VariableId> {
        self.frame.scopes.iter().rev().find_map(|scope| scope.get(name)).copied()
    }

    pub(super) fn find_variable(&mut self, name: &str, span: Span) -> Checked<VariableId> {
        if let Some(variable) = self.find_local(name) {
            return Ok(variable);
        }
        let sees_top_level = self.frame.definition.is_some() && !self.frame.function.is_library;
        let top_level = self.definitions.top_level.get(name).copied();
        let Some(declaration) = top_level.filter(|_| sees_top_level) else {
            return Err(self.unknown_variable(name, span, top_level, sees_top_level));
        };
        if let Some(&variable) = self.frame.variables_by_place.get(&declaration.name.span) {
            return Ok(variable);
        }
        self.facts.share(declaration.name.span);
        let annotation = self.annotation(&declaration.type_)?;
        Ok(self.add_variable(&declaration.name, annotation, Some(&declaration.type_), true))
    }

    fn unknown_variable(
        &mut self,
        name: &str,
        span: Span,
        later: Option<&ast::Declaration>,
        sees_top_level: bool,
    ) -> Halt {
        if self.definitions.may_be_lost(name) {
            return Halt;
        }
        if let Some(later) = later {
            let diagnostic =
                Diagnostic::new(span, format!("`{name}` is used before its declaration"));
            return self
                .report(diagnostic.label("used here").related(later.name.span, "declared here"));
        }
        let mut diagnostic = Diagnostic::new(span, format!("there is no variable `{name}` here"));
        let ended = self.frame.variables.iter().rfind(|variable| *variable.name.text == *name);
        if let Some(ended) = ended {
            diagnostic = diagnostic.related(ended.name.span, "this one ended with its block");
        } else if self.definitions.function_names().any(|function| function == name) {
            diagnostic =
                diagnostic.note(format!("`{name}` is a function; to call it, write `{name}(...)`"));
        }
        let locals = self.frame.scopes.iter().flat_map(HashMap::keys).map(|name| &**name);
        let top_level = self.definitions.top_level.keys().copied().filter(|_| sees_top_level);
        let diagnostic = diagnostic.label("not declared").suggest(name, locals.chain(top_level));
        self.report(diagnostic)
    }

    pub(super) fn learn(&mut self, fact: Fact, type_: &Type) {
        self.frame.is_stale |= self.facts.learn(fact, type_) && fact.owner() == self.frame.id;
    }

    /// The type of a variable that has one throughout, before any value is known.
    pub(super) fn settled_type(&mut self, variable: VariableId) -> Checked<Type> {
        let Variable { annotation, fact, .. } = &self.frame.variables[variable.0];
        match annotation {
            Annotation::Fixed(type_) => Ok(type_.clone()),
            Annotation::Matrix(element) => {
                Ok(self.facts.rely_on(*fact).unwrap_or_else(|| Type::array(element.clone(), 2)))
            }
            Annotation::Inferred => self.facts.require(*fact).ok_or(Halt),
        }
    }

    /// The variable's type and shape at this point.
    pub(super) fn state_of(&mut self, variable: VariableId) -> Checked<State> {
        if self.frame.variables[variable.0].is_global {
            return Ok(State { type_: self.settled_type(variable)?, shape: Shape::UNKNOWN });
        }
        self.frame.flow.state(variable).ok_or(Halt)
    }

    /// Where the variable's value is while it has this type.
    pub(super) fn storage(&mut self, variable: VariableId, type_: &Type) -> ir::Variable {
        if self.frame.variables[variable.0].is_global {
            ir::Variable::Global(self.global(variable, type_))
        } else {
            ir::Variable::Local(self.local(variable, type_))
        }
    }

    fn global(&mut self, variable: VariableId, type_: &Type) -> GlobalId {
        let name = &self.frame.variables[variable.0].name;
        *self.global_ids.entry(name.span).or_insert_with(|| {
            self.globals.push(ir::Global { name: name.text.clone(), type_: type_.clone() });
            GlobalId(self.globals.len() - 1)
        })
    }

    pub(super) fn local(&mut self, variable: VariableId, type_: &Type) -> LocalId {
        let (variable, function) =
            (&mut self.frame.variables[variable.0], &mut self.frame.function);
        let known = variable.locals.iter().copied().find(|&local| function[local].type_ == *type_);
        known.unwrap_or_else(|| {
            variable
                .locals
                .push(function.add_local(Some(variable.name.text.clone()), type_.clone()));
            variable.locals[variable.locals.len() - 1]
        })
    }

    /// A function can be called before a top-level variable's declaration has run.
    pub(super) fn require_declared(&mut self, storage: ir::Variable, span: Span) {
        if let (ir::Variable::Global(global), Some(_)) = (storage, self.frame.definition) {
            self.perform(Operator::RequireDeclared(global), &[], span);
        }
    }

    pub(super) fn read_variable(&mut self, variable: VariableId, span: Span) -> Checked<Value> {
        let State { type_, shape } = self.state_of(variable)?;
        let storage = self.storage(variable, &type_);
        self.require_declared(storage, span);
        let value = match storage {
            ir::Variable::Global(global) => self.apply(Operator::Load(global), &[], type_, span),
            ir::Variable::Local(local) if self.frame.has_inner_assignment => {
                self.apply(Operator::Copy, &[&Value::new(local, type_.clone(), span)], type_, span)
            }
            ir::Variable::Local(local) => Value::new(local, type_, span),
        };
        Ok(value.with_shape(shape))
    }

    /// The type that a variable takes when a value of this type is put in it, or in a part of it.
    pub(super) fn accept_type(&mut self, variable: VariableId, value: &Value) -> Checked<Type> {
        let Variable { annotation, fact, is_global, name, .. } = &self.frame.variables[variable.0];
        let (fact, is_global) = (*fact, *is_global);
        let known = self.facts.peek(fact);
        let overall = match (annotation, &known) {
            (Annotation::Fixed(type_), _) => return Ok(type_.clone()),
            (Annotation::Matrix(_), Some(known)) => known.clone(),
            (Annotation::Matrix(element), None) => Annotation::matrix_for(element.clone(), value),
            (Annotation::Inferred, None) => value.type_.clone(),
            (Annotation::Inferred, Some(known)) => match widen(known, &value.type_) {
                Some(overall) => overall,
                None => {
                    let (name, known, given) =
                        (name.clone(), self.spell(known), self.spell(&value.type_));
                    let message =
                        format!("`{}` holds {known}, and cannot change to {given}", name.text);
                    let diagnostic =
                        Diagnostic::new(value.span, message).label(format!("this is {given}"));
                    return Err(
                        self.report(diagnostic.related(name.span, "its type comes from here"))
                    );
                }
            },
        };
        let is_inferred = matches!(annotation, Annotation::Inferred);
        self.learn(fact, &overall);
        if is_global || !is_inferred {
            return Ok(self.facts.rely_on(fact).unwrap_or(overall));
        }
        // An int put where a float is stays a float, but putting a value there removes none.
        let current = self.frame.flow.state(variable).map_or(Type::Never, |state| state.type_);
        Ok(widen(current.present(), &value.type_).unwrap_or(overall))
    }

    /// Assigns the whole variable, and gives the value as it was stored.
    pub(super) fn assign_variable(&mut self, variable: VariableId, value: Value) -> Checked<Value> {
        let type_ = self.accept_type(variable, &value)?;
        let place = self.frame.variables[variable.0].type_place;
        let value = self.convert_for(value, &type_, place)?;
        self.store_variable(variable, &value);
        Ok(value)
    }

    /// Stores a value that already has the type that the variable is to take.
    pub(super) fn store_variable(&mut self, variable: VariableId, value: &Value) {
        match self.storage(variable, &value.type_) {
            ir::Variable::Global(global) => {
                self.perform(Operator::Store(global), &[value], value.span)
            }
            ir::Variable::Local(local) => {
                self.copy_into(local, value.operand.clone(), value.span);
                self.frame
                    .flow
                    .set(variable, Some(State { type_: value.type_.clone(), shape: value.shape }));
            }
        }
    }

    /// After an assignment halted: a declared type still holds, and nothing else is known.
    pub(super) fn forget_value(&mut self, variable: VariableId) {
        let type_ = match &self.frame.variables[variable.0] {
            Variable { annotation: Annotation::Fixed(type_), .. } => Some(type_.clone()),
            Variable { annotation: Annotation::Matrix(_), fact, .. } => self.facts.peek(*fact),
            _ => self.frame.flow.state(variable).map(|state| state.type_),
        };
        self.frame.flow.set(variable, type_.map(|type_| State { type_, shape: Shape::UNKNOWN }));
    }

    /// Emits the move of a variable's value from one of its locals to another.
    pub(super) fn change_storage(
        &mut self,
        variable: VariableId,
        from: &Type,
        to: &Type,
        span: Span,
    ) {
        if from != to {
            let current = Value::new(self.local(variable, from), from.clone(), span);
            let converted = self.convert(current, to);
            if let Some(converted) = self.recover(converted) {
                let target = self.local(variable, to);
                self.copy_into(target, converted.operand, span);
            }
        }
    }
}
