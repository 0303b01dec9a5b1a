//! Variables: declaring, finding, reading and assigning them whole.

use std::collections::HashMap;
use std::rc::Rc;

use super::facts::Fact;
use super::flow::State;
use super::lattice::widen;
use super::patterns::Annotation;
use super::value::{Shape, Value};
use super::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, FunctionId, GlobalId, GlobalRole, LocalId, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Name};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct VariableId(pub usize);

/// A global by the variable or expression that it belongs to, and which of that one's it is.
pub type GlobalKey = (Fact, &'static str);

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub annotation: Annotation,
    /// Where its type is written, if it is.
    pub type_place: Option<Span>,
    /// The type that holds all its values.
    fact: Fact,
    /// One that another function or a callback uses has one type throughout, and no flow state.
    pub is_global: bool,
    role: GlobalRole,
    /// Whether this function can be called before the variable's declaration has run.
    may_be_undeclared: bool,
    locals: Vec<LocalId>,
}

impl Variable {
    /// This variable as a callback sees it.
    pub fn shared(&self) -> Variable {
        Variable { is_global: true, locals: Vec::new(), ..self.clone() }
    }
}

impl Checker<'_> {
    pub(super) fn in_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.frame.scopes.push(HashMap::new());
        let result = check(self);
        self.end_callbacks();
        self.frame.scopes.pop();
        result
    }

    fn add_variable(&mut self, variable: Variable) -> VariableId {
        let id = VariableId(self.frame.variables.len());
        self.frame.variables_by_place.insert(variable.name.span, id);
        self.frame.variables.push(variable);
        self.frame.flow.add_variable();
        id
    }

    fn new_variable(
        &self,
        name: &Name,
        annotation: Annotation,
        type_: Option<&ast::Type>,
        owner: FunctionId,
    ) -> Variable {
        let is_top_level = self
            .definitions
            .top_level
            .get(&*name.text)
            .is_some_and(|first| first.name.span == name.span);
        Variable {
            name: name.clone(),
            annotation,
            type_place: type_.map(|type_| type_.span),
            fact: Fact::Variable(owner, name.span),
            is_global: self.facts.is_shared(name.span),
            role: if is_top_level { GlobalRole::TopLevel } else { GlobalRole::Local },
            may_be_undeclared: owner != self.frame.id,
            locals: Vec::new(),
        }
    }

    /// Brings another function's variable into scope.
    pub(super) fn adopt(&mut self, variable: Variable) {
        let name = variable.name.text.clone();
        let id = self.add_variable(variable);
        self.frame.scopes[0].insert(name, id);
    }

    /// Brings a variable into scope. It has no value until it is assigned.
    pub(super) fn declare(
        &mut self,
        name: &Name,
        annotation: Annotation,
        type_: Option<&ast::Type>,
    ) -> VariableId {
        let id = self.add_variable(self.new_variable(name, annotation, type_, self.frame.id));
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
        Ok(self.add_variable(self.new_variable(
            &declaration.name,
            annotation,
            Some(&declaration.type_),
            ir::ENTRY,
        )))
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
            Annotation::Inferred => self.facts.require(*fact, Type::Int).ok_or(Halt),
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
            let Variable { name, fact, role, .. } = &self.frame.variables[variable.0];
            ir::Variable::Global(self.global((*fact, ""), name.text.clone(), type_, *role))
        } else {
            ir::Variable::Local(self.local(variable, type_))
        }
    }

    pub(super) fn global(
        &mut self,
        key: GlobalKey,
        name: Rc<str>,
        type_: &Type,
        role: GlobalRole,
    ) -> GlobalId {
        *self.global_ids.entry(key).or_insert_with(|| {
            self.globals.push(ir::Global { name, type_: type_.clone(), role });
            GlobalId(self.globals.len() - 1)
        })
    }

    /// A hidden global of which the whole program has one.
    pub(super) fn program_cell(&mut self, name: &'static str, type_: Type) -> GlobalId {
        self.global((Fact::Result(ir::ENTRY), name), name.into(), &type_, GlobalRole::Hidden)
    }

    pub(super) fn load(&mut self, global: GlobalId, span: Span) -> Value {
        self.apply(Operator::Load(global), &[], self.globals[global.0].type_.clone(), span)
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

    /// Where a variable is, for a use that needs it to have a value.
    pub(super) fn declared_storage(
        &mut self,
        variable: VariableId,
        type_: &Type,
        span: Span,
    ) -> ir::Variable {
        let storage = self.storage(variable, type_);
        if let Some(global) =
            storage.global().filter(|_| self.frame.variables[variable.0].may_be_undeclared)
        {
            self.perform(Operator::RequireDeclared(global), &[], span);
        }
        storage
    }

    pub(super) fn read_variable(&mut self, variable: VariableId, span: Span) -> Checked<Value> {
        let State { type_, shape } = self.state_of(variable)?;
        let value = match self.declared_storage(variable, &type_, span) {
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
            (Annotation::Matrix(_), None) if value.type_.is_empty_literal() => {
                return self.settled_type(variable);
            }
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
