//! An analysis: how often a function reads and writes each of its locals.

use std::collections::HashMap;

use quintet_frontend::ir::{self, LocalId, Statement, Variable};

#[derive(Default)]
pub struct UseCounts {
    pub reads: HashMap<LocalId, usize>,
    /// A parameter's argument counts as one.
    writes: HashMap<Variable, usize>,
}

impl UseCounts {
    pub fn of(parameters: &[LocalId], body: &[Statement]) -> Self {
        let mut use_counts = Self::default();
        use_counts
            .writes
            .extend(parameters.iter().map(|&parameter| (Variable::Local(parameter), 1)));
        ir::visit(body, &mut |statement| {
            statement
                .reads()
                .into_iter()
                .for_each(|local| *use_counts.reads.entry(local).or_default() += 1);
            statement
                .writes()
                .for_each(|variable| *use_counts.writes.entry(variable).or_default() += 1);
        });
        use_counts
    }

    pub fn read_count(&self, local: LocalId) -> usize {
        self.reads.get(&local).copied().unwrap_or(0)
    }

    pub fn write_count(&self, local: LocalId) -> usize {
        self.writes.get(&Variable::Local(local)).copied().unwrap_or(0)
    }
}
