//! Flow-sensitive typing: what each variable holds at this point of the function.
//!
//! A variable has an IR local for each type that it takes, and its state says which is current. At
//! a join point, each path converts its variables to the joined state. Changes go in an undo log,
//! so that checking a branch costs only what the branch changes.

use std::collections::BTreeMap;

use super::VariableId;
use crate::check::coerce::tagged_numbers::common_kind;
use crate::check::types::lattice::join;
use crate::check::types::value::{NumberKind, Shape};
use crate::ir::Type;

#[derive(Clone, Copy, PartialEq)]
pub enum Assigned {
    Never,
    OnSomePaths,
    Always,
}

#[derive(Clone, PartialEq)]
pub struct State {
    /// `Never` if the variable is unassigned, or its assignment halted.
    pub type_: Type,
    pub shape: Shape,
    pub assigned: Assigned,
}

impl State {
    pub const UNASSIGNED: State =
        State { type_: Type::Never, shape: Shape::UNKNOWN, assigned: Assigned::Never };

    pub fn of(type_: Type) -> State {
        State { type_, shape: Shape::UNKNOWN, assigned: Assigned::Always }
    }

    pub fn join(&self, other: &State) -> State {
        let assigned =
            if self.assigned == other.assigned { self.assigned } else { Assigned::OnSomePaths };
        let type_ = join(&self.type_, &other.type_);
        let kinds = [self, other].into_iter().filter(|state| *state.type_.present() != Type::Never);
        let shape = match common_kind(kinds.map(State::number_kind)) {
            kind @ Some(_) if type_ == Type::Any => Shape::of_numbers(kind),
            _ => self.shape.either(other.shape),
        };
        State { type_, shape, assigned }
    }

    pub fn number_kind(&self) -> Option<NumberKind> {
        NumberKind::of(&self.type_, self.shape)
    }
}

pub type States = BTreeMap<VariableId, State>;

pub struct Flow {
    states: Vec<State>,
    undo_log: Vec<(VariableId, State)>,
    is_reachable: bool,
}

#[derive(Clone, Copy)]
pub struct Mark {
    changes: usize,
    variables: usize,
    is_reachable: bool,
}

impl Default for Flow {
    fn default() -> Self {
        Self { states: Vec::new(), undo_log: Vec::new(), is_reachable: true }
    }
}

impl Flow {
    pub fn is_reachable(&self) -> bool {
        self.is_reachable
    }

    pub fn set_reachable(&mut self, is_reachable: bool) {
        self.is_reachable = is_reachable;
    }

    pub fn add_variable(&mut self) {
        self.states.push(State::UNASSIGNED);
    }

    pub fn state(&self, variable: VariableId) -> State {
        self.states[variable.0].clone()
    }

    pub fn set(&mut self, variable: VariableId, state: State) {
        if self.states[variable.0] != state {
            self.undo_log.push((variable, std::mem::replace(&mut self.states[variable.0], state)));
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            changes: self.undo_log.len(),
            variables: self.states.len(),
            is_reachable: self.is_reachable,
        }
    }

    /// The variables from before the mark that have changed since, as they were at the mark.
    pub fn changed_since(&self, mark: Mark) -> States {
        let changes = self.undo_log[mark.changes..].iter().rev();
        let mut states = States::new();
        states.extend(changes.filter(|(variable, _)| variable.0 < mark.variables).cloned());
        states
    }

    /// Goes back to the mark, and gives the changes that this undoes.
    pub fn rewind(&mut self, mark: Mark) -> States {
        let mut changes = self.changed_since(mark);
        for (variable, state) in &mut changes {
            std::mem::swap(state, &mut self.states[variable.0]);
        }
        self.undo_log.truncate(mark.changes);
        self.is_reachable = mark.is_reachable;
        changes
    }
}
