//! What each variable holds at this point of the function.
//!
//! A variable has an IR local for each type that it takes, and its state says which is current.
//! Where paths meet, each converts to a state that holds them all. Changes go on a trail, so that
//! trying a branch costs only what the branch changes.

use std::collections::BTreeMap;

use super::lattice::join;
use super::value::Shape;
use super::variables::VariableId;
use crate::ir::Type;

#[derive(Clone, PartialEq)]
pub struct State {
    pub type_: Type,
    pub shape: Shape,
}

impl State {
    pub fn join(&self, other: &State) -> State {
        State { type_: join(&self.type_, &other.type_), shape: self.shape.either(other.shape) }
    }
}

/// A state is `None` when the assignment that would have given it halted.
pub type States = BTreeMap<VariableId, Option<State>>;

pub struct Flow {
    states: Vec<Option<State>>,
    trail: Vec<(VariableId, Option<State>)>,
    pub is_reachable: bool,
}

#[derive(Clone, Copy)]
pub struct Mark {
    changes: usize,
    variables: usize,
    is_reachable: bool,
}

impl Default for Flow {
    fn default() -> Self {
        Self { states: Vec::new(), trail: Vec::new(), is_reachable: true }
    }
}

impl Flow {
    pub fn add_variable(&mut self) {
        self.states.push(None);
    }

    pub fn state(&self, variable: VariableId) -> Option<State> {
        self.states[variable.0].clone()
    }

    pub fn set(&mut self, variable: VariableId, state: Option<State>) {
        if self.states[variable.0] != state {
            self.trail.push((variable, std::mem::replace(&mut self.states[variable.0], state)));
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            changes: self.trail.len(),
            variables: self.states.len(),
            is_reachable: self.is_reachable,
        }
    }

    /// The variables from before the mark that have changed since, as they were at the mark.
    pub fn changed_since(&self, mark: Mark) -> States {
        let changes = self.trail[mark.changes..].iter().rev();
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
        self.trail.truncate(mark.changes);
        self.is_reachable = mark.is_reachable;
        changes
    }
}
