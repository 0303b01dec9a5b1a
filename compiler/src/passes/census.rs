//! An analysis: how often a function reads and writes each of its locals.

use std::collections::HashMap;

use crate::ir::{self, LocalId, Statement, Variable};

#[derive(Default)]
pub struct Census {
    pub reads: HashMap<LocalId, usize>,
    /// A parameter's argument counts as one.
    writes: HashMap<Variable, usize>,
}

impl Census {
    pub fn of(parameters: &[LocalId], body: &[Statement]) -> Self {
        let mut census = Self::default();
        census.writes.extend(parameters.iter().map(|&parameter| (Variable::Local(parameter), 1)));
        ir::visit(body, &mut |statement| {
            statement
                .reads()
                .into_iter()
                .for_each(|local| *census.reads.entry(local).or_default() += 1);
            statement
                .writes()
                .for_each(|variable| *census.writes.entry(variable).or_default() += 1);
        });
        census
    }

    pub fn read_count(&self, local: LocalId) -> usize {
        self.reads.get(&local).copied().unwrap_or(0)
    }

    pub fn write_count(&self, local: LocalId) -> usize {
        self.writes.get(&Variable::Local(local)).copied().unwrap_or(0)
    }
}
