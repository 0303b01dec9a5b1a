//! Variables: their storage, and reading and assigning them as a whole.

pub mod declarations;
pub mod flow;
pub mod scopes;
pub mod storage;

use std::rc::Rc;

use crate::check::calls::lang_items::LangItem;
use crate::check::infer::facts::Fact;
use crate::check::types::lattice::{bounded, innermost, join, widen};
use crate::check::types::patterns::{Annotation, is_like};
use crate::check::types::value::{Shape, Value};
use crate::check::{Checked, Checker, Halt};
use crate::diagnostic::Diagnostic;
use crate::ir::{self, GlobalId, GlobalRole, LocalId, Operand, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::Name;
use flow::{Assigned, State};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct VariableId(pub usize);

/// The variable or expression that owns a global, and a name to tell that owner's globals apart.
pub type GlobalKey = (Fact, &'static str);

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub annotation: Annotation,
    /// The span of its type annotation, if it has one.
    pub type_place: Option<Span>,
    /// The key in `Facts` of the type that holds all its values.
    pub fact: Fact,
    /// Whether another function or a callback uses it. A global has one type, and no flow state.
    pub is_global: bool,
    pub role: GlobalRole,
    /// Whether this function may use the global before it is initialised.
    pub may_be_undeclared: bool,
    /// For a variable created by assignment, the run-time flag that says whether it is set.
    pub is_assigned: Option<LocalId>,
    /// Whether an assignment to it failed, so "read before assigned" would be a follow-on error.
    pub has_error: bool,
    pub is_constant: bool,
    pub locals: Vec<LocalId>,
}

impl Variable {
    /// This variable as a callback sees it.
    pub fn shared(&self) -> Variable {
        Variable { is_global: true, is_assigned: None, locals: Vec::new(), ..self.clone() }
    }
}

impl Checker<'_> {
    pub(crate) fn learn(&mut self, fact: Fact, type_: &Type) {
        if self.facts.learn(fact, type_) && fact.owner() == self.frame.id() {
            self.frame.mark_stale();
        }
    }

    /// Reads a fact, or halts if it is not yet known. `fallback` is used if no round determines it.
    pub(crate) fn require_fact(&mut self, fact: Fact, fallback: Type) -> Checked<Type> {
        self.facts.rely_on(fact).ok_or_else(|| {
            self.frame.findings.add_pending(fact, fallback);
            Halt
        })
    }

    /// The variable's flow-insensitive type, from its annotation or from earlier rounds.
    pub(crate) fn overall_type(&mut self, variable: VariableId) -> Checked<Type> {
        let Variable { annotation, fact, .. } = &self.frame.scopes[variable];
        match annotation {
            Annotation::Fixed(type_) => Ok(type_.clone()),
            Annotation::Matrix(element) => {
                Ok(self.facts.rely_on(*fact).unwrap_or_else(|| Type::array(element.clone(), 2)))
            }
            Annotation::Nullable(type_) => Ok(self.facts.rely_on(*fact).unwrap_or(type_.clone())),
            Annotation::Like(vague) => self.require_fact(*fact, vague.clone()),
            Annotation::Inferred | Annotation::Changing => self.require_fact(*fact, Type::Any),
        }
    }

    /// The variable's type and shape, for a use of its value at `span`.
    pub(crate) fn state_of(&mut self, variable: VariableId, span: Span) -> Checked<State> {
        let Variable { name, is_global, has_error, .. } = &self.frame.scopes[variable];
        if *is_global {
            return self.overall_type(variable).map(State::of);
        }
        let state = self.frame.flow.state(variable);
        if state.assigned == Assigned::Never
            && !has_error
            && !self.definitions.may_be_unparsed(&name.text)
        {
            let mut diagnostic =
                Diagnostic::new(span, format!("`{}` is read before it is assigned", name.text))
                    .label("read here");
            if name.span != span {
                diagnostic = diagnostic.related(name.span, "assigned here");
            }
            if self.frame.definition().is_some()
                && self.definitions.top_level.contains_key(&*name.text)
            {
                diagnostic = diagnostic
                    .note("a name that a function assigns is its own, and hides the top-level one")
                    .note(format!(
                        "to change that, pass it in and return it, as in `{0} = f({0})`",
                        name.text
                    ));
            }
            return Err(self.report(diagnostic));
        }
        if state.type_ == Type::Never { Err(Halt) } else { Ok(state) }
    }

    /// The local or global that holds the variable while it has this type.
    pub(crate) fn storage(&mut self, variable: VariableId, type_: &Type) -> ir::Variable {
        let Variable { name, fact, role, is_global, .. } = &self.frame.scopes[variable];
        match is_global {
            true => ir::Variable::Global(self.global((*fact, ""), name.text.clone(), type_, *role)),
            false => ir::Variable::Local(self.local(variable, type_)),
        }
    }

    pub(crate) fn global(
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

    /// A hidden global that exists once in the whole program.
    pub(crate) fn program_cell(&mut self, name: &'static str, type_: Type) -> GlobalId {
        self.global((Fact::Result(ir::ENTRY), name), name.into(), &type_, GlobalRole::Hidden)
    }

    pub(crate) fn load(&mut self, global: GlobalId, span: Span) -> Value {
        self.apply(Operator::Load(global), &[], self.globals[global.0].type_.clone(), span)
    }

    pub(crate) fn local(&mut self, variable: VariableId, type_: &Type) -> LocalId {
        let (variable, builder) = (&mut self.frame.scopes[variable], &mut self.frame.builder);
        let has_type = |&local: &LocalId| builder.function()[local].type_ == *type_;
        variable.locals.iter().copied().find(has_type).unwrap_or_else(|| {
            let local = builder.named_local(variable.name.text.clone(), type_.clone());
            variable.locals.push(local);
            local
        })
    }

    /// As `storage`, with a run-time check if the variable may have no value yet.
    pub(crate) fn declared_storage(
        &mut self,
        variable: VariableId,
        type_: &Type,
        span: Span,
    ) -> Checked<ir::Variable> {
        let storage = self.storage(variable, type_);
        let Variable { name, may_be_undeclared, is_assigned, .. } = &self.frame.scopes[variable];
        match (storage, is_assigned) {
            (ir::Variable::Global(global), _) if *may_be_undeclared => {
                self.perform(Operator::RequireDeclared(global), &[], span)
            }
            (ir::Variable::Local(_), Some(flag))
                if self.frame.flow.state(variable).assigned != Assigned::Always =>
            {
                let cause =
                    Value::text(&format!("`{}` is read before it is assigned", name.text), span);
                self.require(&Value::new(*flag, Type::Bool, span), |checker| {
                    checker.call_library(LangItem::Fail, vec![cause], span)
                })?;
            }
            _ => {}
        }
        Ok(storage)
    }

    pub(crate) fn read_variable(&mut self, variable: VariableId, span: Span) -> Checked<Value> {
        let State { type_, shape, .. } = self.state_of(variable, span)?;
        let value = match self.declared_storage(variable, &type_, span)? {
            ir::Variable::Global(global) => self.apply(Operator::Load(global), &[], type_, span),
            ir::Variable::Local(local) if self.frame.mode.has_inner_assignment() => {
                self.apply(Operator::Copy, &[&Value::new(local, type_.clone(), span)], type_, span)
            }
            ir::Variable::Local(local) => Value::new(local, type_, span),
        };
        Ok(value.with_shape(shape))
    }

    /// The variable's type after `value` is assigned to it. Also widens its overall type in
    /// `Facts`.
    pub(crate) fn type_after_assignment(
        &mut self,
        variable: VariableId,
        value: &Value,
        annotation: &Annotation,
    ) -> Checked<Type> {
        let Variable { fact, is_global, name, .. } = &self.frame.scopes[variable];
        let (fact, is_global) = (*fact, *is_global);
        let known = self.facts.peek(fact);
        let overall = match (annotation, &known) {
            (Annotation::Fixed(type_), _) => return Ok(type_.clone()),
            (Annotation::Matrix(_), Some(known)) => known.clone(),
            (Annotation::Matrix(_), None) if value.type_.is_empty_literal() => {
                return self.overall_type(variable);
            }
            (Annotation::Matrix(element), None) => Annotation::matrix_for(element.clone(), value),
            (Annotation::Nullable(_) | Annotation::Like(_), _) => {
                let (own, earlier) = (
                    annotation.admitted(&value.type_),
                    annotation.expected().filter(|_| matches!(annotation, Annotation::Nullable(_))),
                );
                if !is_global {
                    return Ok(own);
                }
                known.or(earlier).map_or(own.clone(), |known| bounded(&known, join(&known, &own)))
            }
            (Annotation::Changing, _) if !is_global => return Ok(value.type_.clone()),
            (_, None) => value.type_.clone(),
            (Annotation::Changing, Some(known)) => bounded(known, join(known, &value.type_)),
            (Annotation::Inferred, Some(known)) => match widen(known, &value.type_) {
                Some(overall) => bounded(known, overall),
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
        self.learn(fact, &overall);
        if is_global || matches!(annotation, Annotation::Matrix(_)) {
            return Ok(self.facts.rely_on(fact).unwrap_or(overall));
        }
        // A float variable stays a float: after `x = 1.5; x = 2`, `x` is 2.0. Assigning `[]` keeps
        // the element type too. Otherwise the variable takes the value's type.
        let current = self.frame.flow.state(variable).type_;
        let holds_floats = innermost(&current).is_real()
            && current.present().is_container() == value.type_.present().is_container();
        let kept = if holds_floats || value.type_.is_empty_literal() {
            widen(current.present(), &value.type_)
        } else {
            None
        };
        Ok(kept.filter(|kept| *kept != Type::Any).unwrap_or(value.type_.clone()))
    }

    /// Assigns the whole variable, and gives the value as it was stored.
    pub(crate) fn assign_variable(&mut self, variable: VariableId, value: Value) -> Checked<Value> {
        self.assign_as(variable, value, &self.frame.scopes[variable].annotation.clone())
    }

    pub(crate) fn assign_as(
        &mut self,
        variable: VariableId,
        value: Value,
        annotation: &Annotation,
    ) -> Checked<Value> {
        let value = self.admit(value, annotation, self.frame.scopes[variable].type_place)?;
        let current = self.frame.flow.state(variable);
        let keeps_floats = matches!(annotation, Annotation::Inferred)
            && (current.type_ == Type::Any || value.type_ == Type::Any);
        let value = self.widen_to(value, current.number_kind().filter(|_| keeps_floats))?;
        let type_ = self.type_after_assignment(variable, &value, annotation)?;
        let value = self.convert_for(value, &type_, self.frame.scopes[variable].type_place)?;
        self.store_variable(variable, &value);
        Ok(value)
    }

    /// Checks and converts a value for a `Nullable` or `Like` annotation. Others pass it unchanged.
    pub(crate) fn admit(
        &mut self,
        value: Value,
        annotation: &Annotation,
        place: Option<Span>,
    ) -> Checked<Value> {
        let (Annotation::Nullable(_) | Annotation::Like(_)) = annotation else { return Ok(value) };
        if let Annotation::Like(vague) = annotation
            && !is_like(vague, &value.type_)
        {
            let words = &self.rules_at(place.unwrap_or(value.span)).words;
            let wanted =
                if *vague == Type::Any { format!("`{}`", words.record) } else { self.spell(vague) };
            return Err(self.mismatch(&value, &wanted, vague, place));
        }
        let own = annotation.admitted(&value.type_);
        self.convert_for(value, &own, place)
    }

    /// Stores a value that already has the type that the variable is to take.
    pub(crate) fn store_variable(&mut self, variable: VariableId, value: &Value) {
        let is_assigned = self.frame.scopes[variable].is_assigned;
        match self.storage(variable, &value.type_) {
            ir::Variable::Global(global) => {
                self.perform(Operator::Store(global), &[value], value.span);
                is_assigned
                    .inspect(|_| self.perform(Operator::MarkDeclared(global), &[], value.span));
            }
            ir::Variable::Local(local) => {
                self.copy_into(local, value.operand.clone(), value.span);
                if let Some(flag) = is_assigned
                    .filter(|_| self.frame.flow.state(variable).assigned != Assigned::Always)
                {
                    self.copy_into(flag, Operand::Bool(true), value.span);
                }
                self.frame
                    .flow
                    .set(variable, State { shape: value.shape, ..State::of(value.type_.clone()) });
            }
        }
    }

    /// Error recovery after an assignment halted: only an annotated type is still known.
    pub(crate) fn forget_value(&mut self, variable: VariableId, has_error: bool) {
        let (current, own) = (self.frame.flow.state(variable), &mut self.frame.scopes[variable]);
        own.has_error |= has_error;
        let type_ = match &own.annotation {
            _ if has_error && current.assigned == Assigned::Never => return,
            Annotation::Fixed(type_) | Annotation::Nullable(type_) => type_.clone(),
            Annotation::Matrix(_) => self.facts.peek(own.fact).unwrap_or(Type::Never),
            Annotation::Inferred | Annotation::Changing | Annotation::Like(_) => Type::Never,
        };
        self.frame.flow.set(variable, State { shape: Shape::UNKNOWN, ..State::of(type_) });
    }

    /// Emits the move of a variable's value from one of its locals to another.
    pub(crate) fn change_storage(
        &mut self,
        variable: VariableId,
        from: &State,
        to: &State,
        span: Span,
    ) {
        let kind = to.number_kind().filter(|_| to.type_ == Type::Any);
        let is_same = from.type_ == to.type_ && kind <= from.number_kind();
        if is_same || self.frame.scopes[variable].is_global {
            return;
        }
        let to = &to.type_;
        let converted = match &from.type_ {
            // The variable is unassigned on this path, so store a dummy value that is never read.
            Type::Never => self.empty_value(to, span),
            type_ => {
                let current = Value::new(self.local(variable, type_), type_.clone(), span);
                self.widen_to(current.holding(from.number_kind()), kind)
                    .and_then(|current| self.convert(current, to))
            }
        };
        if let Some(converted) = self.recover(converted) {
            let target = self.local(variable, to);
            self.copy_into(target, converted.operand, span);
        }
    }
}
