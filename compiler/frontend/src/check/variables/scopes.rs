//! Declaring variables, and name resolution.

use super::flow::State;
use super::{Variable, VariableId};
use crate::check::infer::facts::Fact;
use crate::check::types::patterns::Annotation;
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, FunctionId, GlobalRole, Operand, Type};
use crate::language::rules::Variables;
use crate::source::Span;
use crate::syntax::ast::{self, Name};

impl Checker<'_> {
    pub(crate) fn in_scope<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.frame.scopes.enter();
        let result = check(self);
        self.end_callbacks();
        self.frame.scopes.leave();
        result
    }

    pub(crate) fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.frame.flow.add_variable();
        self.frame.scopes.add(variable)
    }

    pub(crate) fn new_variable(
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
            may_be_undeclared: owner != self.frame.id(),
            is_assigned: None,
            has_error: false,
            is_constant: false,
            locals: Vec::new(),
        }
    }

    /// Brings another function's variable into scope.
    pub(crate) fn adopt(&mut self, variable: Variable) {
        let name = variable.name.text.clone();
        let id = self.add_variable(variable);
        self.frame.scopes.bind_outermost(name, id);
    }

    /// Brings a variable into scope. It has no value until it is assigned.
    pub(crate) fn declare(
        &mut self,
        name: &Name,
        annotation: Annotation,
        type_: Option<&ast::Type>,
    ) -> VariableId {
        if self.rules_at(name.span).reserves_capitals && name.text.starts_with(char::is_uppercase) {
            let message = format!(
                "a variable's name must start with a lowercase letter, and `{}` does not",
                name.text
            );
            self.report(
                Diagnostic::new(name.span, message).note("capitals are for the names of tuples"),
            );
        }
        if let Some(hoisted) = self.declare_hoisted(name, annotation.clone(), type_) {
            return hoisted;
        }
        let id = self.add_variable(self.new_variable(name, annotation, type_, self.frame.id()));
        self.frame.flow.set(id, State::of(Type::Never));
        self.enter_scope(name, id);
        id
    }

    pub(crate) fn enter_scope(&mut self, name: &Name, id: VariableId) {
        if let Some(first) = self.frame.scopes.bind(name.text.clone(), id) {
            let first = self.frame.scopes[first].name.span;
            self.report(
                Diagnostic::new(
                    name.span,
                    format!("`{}` is already declared in this block", name.text),
                )
                .label("declared again here")
                .related(first, "first declared here"),
            );
        }
    }

    /// The annotation of a variable or parameter that has none written, by its file's language.
    pub(crate) fn default_annotation(&self, span: Span) -> Annotation {
        match self.rules_at(span).variables {
            Variables::ChangeType => Annotation::Changing,
            _ => Annotation::Inferred,
        }
    }

    /// Declares the variables that are created by assignment, each at its first assignment.
    pub(crate) fn declare_assigned<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) {
        for name in names {
            if self.find_local(&name.text).is_none() {
                let id = self.declare(name, self.default_annotation(name.span), None);
                let flag = self
                    .frame
                    .builder
                    .named_local(format!("{}.is_set", name.text).into(), Type::Bool);
                self.copy_into(flag, Operand::Bool(false), name.span);
                self.frame.flow.set(id, State::UNASSIGNED);
                let variable = &mut self.frame.scopes[id];
                (variable.is_assigned, variable.may_be_undeclared) = (Some(flag), true);
            }
        }
    }

    pub(crate) fn find_local(&self, name: &str) -> Option<VariableId> {
        self.frame.scopes.find(name)
    }

    pub(crate) fn find_variable(&mut self, name: &str, span: Span) -> Checked<VariableId> {
        let variable = self.resolve_variable(name, span)?;
        self.index_definition(span, self.frame.scopes[variable].name.span);
        Ok(variable)
    }

    fn resolve_variable(&mut self, name: &str, span: Span) -> Checked<VariableId> {
        if let Some(variable) = self.find_local(name) {
            return Ok(variable);
        }
        if let Some(later) = self.frame.scopes.hoisted(name) {
            return Err(self.used_too_early(name, span, self.frame.scopes[later].name.span));
        }
        let top_level = self.definitions.top_level.get(name).filter(|_| self.sees_top_level());
        let Some(top_level) = top_level else { return Err(self.unknown_variable(name, span)) };
        if let Some(variable) = self.frame.scopes.declared_at(top_level.name.span) {
            return Ok(variable);
        }
        self.facts.share(top_level.name.span);
        let type_ = top_level.declaration.map(|declaration| &declaration.type_);
        let annotation = match type_ {
            Some(type_) => self.annotation(type_)?,
            None => self.default_annotation(top_level.name.span),
        };
        let is_constant = top_level.declaration.is_some_and(|declaration| declaration.is_constant);
        Ok(self.add_variable(Variable {
            is_constant,
            ..self.new_variable(&top_level.name, annotation, type_, ir::ENTRY)
        }))
    }

    fn sees_top_level(&self) -> bool {
        self.frame.definition().is_some() && self.frame.rules().functions_see_top_level
    }

    fn used_too_early(&mut self, name: &str, span: Span, declaration: Span) -> Halt {
        let diagnostic = Diagnostic::new(span, format!("`{name}` is used before its declaration"));
        self.report(diagnostic.label("used here").related(declaration, "declared here"))
    }

    fn unknown_variable(&mut self, name: &str, span: Span) -> Halt {
        if self.definitions.may_be_unparsed(name) {
            return Halt;
        }
        let mut diagnostic = Diagnostic::new(span, format!("there is no variable `{name}` here"))
            .label("not declared");
        let ended = self.frame.scopes.last_named(name);
        match (self.definitions.top_level.get(name), ended) {
            (Some(later), _) if self.frame.definition().is_none() => {
                return self.used_too_early(name, span, later.name.span);
            }
            (Some(outer), _) => {
                diagnostic = diagnostic
                    .related(outer.name.span, "a function cannot see this")
                    .note("pass it as an argument");
            }
            (_, Some(ended)) => {
                diagnostic = diagnostic.related(ended.name.span, "this one ended with its block")
            }
            _ if self.definitions.function_names().any(|function| function == name) => {
                diagnostic = diagnostic
                    .note(format!("`{name}` is a function; to call it, write `{name}(...)`"));
            }
            _ => {}
        }
        let locals = self.frame.scopes.visible().map(|(name, _)| &**name);
        let top_level =
            self.definitions.top_level.keys().map(|name| &**name).filter(|_| self.sees_top_level());
        let bool_literals = if self.frame.rules().reserves_capitals {
            ["True", "False"]
        } else {
            ["true", "false"]
        };
        let others = self.definitions.tuples.keys().copied().chain(bool_literals).chain([self
            .frame
            .rules()
            .words
            .none]);
        let diagnostic = diagnostic.suggest(name, locals.chain(top_level).chain(others));
        self.report(diagnostic)
    }
}
