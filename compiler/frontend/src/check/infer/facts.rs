//! What inference has learned so far. It outlives a round, and only ever widens.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use super::instances::InstanceKey;
use crate::check::types::value::TitleId;
use crate::check::variables::flow::State;
use crate::ir::{FunctionId, Type};
use crate::source::Span;

/// A type that is needed before the code that decides it has been checked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fact {
    Result(FunctionId),
    /// A variable's type, keyed by the span of its declaration.
    Variable(FunctionId, Span),
    /// The type of the element read at this span, from a container that is always empty.
    Contents(FunctionId, Span),
}

impl Fact {
    pub fn owner(self) -> FunctionId {
        match self {
            Fact::Result(function) | Fact::Variable(function, _) | Fact::Contents(function, _) => {
                function
            }
        }
    }
}

#[derive(Default)]
pub struct Facts {
    /// An instance keeps its number from round to round.
    instance_ids: HashMap<InstanceKey, FunctionId>,
    instance_counts: HashMap<Span, usize>,
    types: HashMap<Fact, Type>,
    /// For each loop, the loop-header state of each variable that changes in it.
    pub loops: HashMap<(FunctionId, Span), BTreeMap<Span, State>>,
    /// The top-level variables that a function uses.
    shared: HashSet<Span>,
    titles: Vec<Rc<str>>,
    title_ids: HashMap<Rc<str>, TitleId>,
    /// Whether the program ever boxes an array or a column in an `any`.
    has_boxed_sequences: bool,
    /// Whether this round has relied on there being no such boxing.
    assumes_scalars: bool,
    relied_on: HashSet<Fact>,
    has_changed: bool,
}

impl Facts {
    pub fn start_round(&mut self) {
        self.relied_on.clear();
        self.assumes_scalars = false;
        self.has_changed = false;
    }

    pub fn has_changed(&self) -> bool {
        self.has_changed
    }

    /// The instance's id, or `None` if its function would exceed `limit` specialisations.
    pub fn instance_id(&mut self, key: &InstanceKey, limit: usize) -> Option<FunctionId> {
        if let Some(&id) = self.instance_ids.get(key) {
            return Some(id);
        }
        let count = self.instance_counts.entry(key.function).or_default();
        if *count == limit && key.owner.is_none() {
            return None;
        }
        *count += 1;
        // The entry has number zero.
        let id = FunctionId(self.instance_ids.len() + 1);
        self.instance_ids.insert(key.clone(), id);
        Some(id)
    }

    /// Reads a fact without relying on it, so that widening it later forces no new round.
    pub fn peek(&self, fact: Fact) -> Option<Type> {
        self.types.get(&fact).cloned()
    }

    pub fn rely_on(&mut self, fact: Fact) -> Option<Type> {
        self.relied_on.insert(fact);
        self.peek(fact)
    }

    /// Records a fact, and returns whether that invalidates code that was already checked.
    pub fn learn(&mut self, fact: Fact, type_: &Type) -> bool {
        let is_new = self.types.insert(fact, type_.clone()).as_ref() != Some(type_);
        let is_stale = is_new && self.relied_on.contains(&fact);
        self.has_changed |= is_stale;
        is_stale
    }

    /// Gives fallbacks to types that are still unknown at the fixed point, and returns whether
    /// there were any. Such a type belongs to a value that never exists, such as an element of an
    /// empty array or the result of an endless recursion.
    pub fn settle(&mut self, pending: &[(Fact, Type)]) -> bool {
        let unknown = || pending.iter().filter(|(fact, _)| !self.types.contains_key(fact));
        let mut settled: Vec<_> =
            unknown().filter(|(fact, _)| matches!(fact, Fact::Contents(..))).cloned().collect();
        // Results and variables are settled one at a time, since one may determine the rest.
        if settled.is_empty() {
            settled.extend(unknown().next().cloned());
        }
        let has_any = !settled.is_empty();
        self.types.extend(settled);
        has_any
    }

    pub fn title_id(&mut self, title: &Rc<str>) -> TitleId {
        *self.title_ids.entry(title.clone()).or_insert_with(|| {
            self.titles.push(title.clone());
            TitleId(self.titles.len() - 1)
        })
    }

    pub fn title(&self, id: TitleId) -> &Rc<str> {
        &self.titles[id.0]
    }

    pub fn note_boxed_sequence(&mut self) {
        self.has_boxed_sequences = true;
        self.has_changed |= self.assumes_scalars;
    }

    pub fn may_box_sequences(&mut self) -> bool {
        self.assumes_scalars |= !self.has_boxed_sequences;
        self.has_boxed_sequences
    }

    pub fn is_shared(&self, declaration: Span) -> bool {
        self.shared.contains(&declaration)
    }

    pub fn share(&mut self, declaration: Span) {
        self.has_changed |= self.shared.insert(declaration);
    }
}
