//! An analysis: which functions call each other, and what a call can do.

use std::collections::BTreeSet;

use petgraph::graphmap::DiGraphMap;
use quintet_frontend::ir::{self, FunctionId, GlobalId, Operator, Program, Statement, Variable};

/// What a function can do, with all that it calls.
#[derive(Clone, Default)]
pub struct EffectSummary {
    pub reads: BTreeSet<GlobalId>,
    pub writes: BTreeSet<GlobalId>,
    /// The globals whose declarations it tests for.
    pub requires: BTreeSet<GlobalId>,
    /// Whether it does input or output, or reads the clock.
    pub meets_world: bool,
    pub may_stop: bool,
    pub dispatches: bool,
}

pub struct Effects {
    /// Groups of functions that can call each other, callees before their callers.
    pub groups: Vec<Vec<FunctionId>>,
    calls: DiGraphMap<FunctionId, ()>,
    group_of: Vec<usize>,
    summaries: Vec<EffectSummary>,
}

/// The global that a statement itself reads.
fn global_read(statement: &Statement) -> Option<GlobalId> {
    match statement.operator()? {
        Operator::Load(global)
        | Operator::Reload(global)
        | Operator::Take(global)
        | Operator::RequireDeclared(global) => Some(*global),
        operator => operator.changed_array().and_then(Variable::global),
    }
}

impl EffectSummary {
    fn add_statement(&mut self, statement: &Statement, function: &ir::Function) {
        self.reads.extend(global_read(statement));
        self.writes.extend(statement.writes().filter_map(Variable::global));
        self.may_stop |= statement.may_stop(function);
        match statement.operator() {
            Some(Operator::RequireDeclared(global)) => drop(self.requires.insert(*global)),
            Some(operator) if operator.meets_world() => self.meets_world = true,
            Some(Operator::Dispatch(_)) => self.dispatches = true,
            _ => {}
        }
    }

    fn add(&mut self, callee: &EffectSummary) {
        self.reads.extend(&callee.reads);
        self.writes.extend(&callee.writes);
        self.requires.extend(&callee.requires);
        self.meets_world |= callee.meets_world;
        self.may_stop |= callee.may_stop;
        self.dispatches |= callee.dispatches;
    }
}

impl Effects {
    pub fn of(program: &Program) -> Self {
        let mut calls = DiGraphMap::new();
        for (index, function) in program.functions.iter().enumerate() {
            let caller = calls.add_node(FunctionId(index));
            ir::visit(&function.body, &mut |statement| {
                calls.extend(statement.callees().into_iter().map(|callee| (caller, callee)));
            });
        }
        let groups = petgraph::algo::tarjan_scc(&calls);
        let (mut group_of, mut all) =
            (vec![usize::MAX; program.functions.len()], Vec::<EffectSummary>::new());
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|function| group_of[function.0] = number);
            let mut summary = EffectSummary::default();
            for &id in group {
                summary.meets_world |= program[id].is_measured;
                ir::visit(&program[id].body, &mut |statement| {
                    summary.add_statement(statement, &program[id])
                });
                for callee in calls.neighbors(id) {
                    match all.get(group_of[callee.0]) {
                        Some(inner) => summary.add(inner),
                        // A recursion can run out of stack.
                        None => summary.may_stop = true,
                    }
                }
            }
            all.push(summary);
        }
        Self { groups, calls, group_of, summaries: all }
    }

    pub fn is_recursive_call(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.group_of[caller.0] == self.group_of[callee.0]
    }

    pub fn reachable_from(
        &self,
        roots: impl IntoIterator<Item = FunctionId>,
    ) -> BTreeSet<FunctionId> {
        let (mut reached, mut queue) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(function) = queue.pop() {
            if reached.insert(function) {
                queue.extend(self.calls.neighbors(function));
            }
        }
        reached
    }

    /// The functions after whose fault the program goes on: those that can run for a `~e`, and
    /// those that return true in its place.
    pub fn surviving_faults(&self, program: &Program) -> BTreeSet<FunctionId> {
        let mut roots = Vec::new();
        for function in &program.functions {
            ir::visit(&function.body, &mut |statement| {
                if let Some(Operator::Attempt(action)) = statement.operator() {
                    roots.push(*action);
                }
            });
        }
        let mut surviving = self.reachable_from(roots);
        let all = (0..program.functions.len()).map(FunctionId);
        surviving.extend(all.filter(|&id| program[id].is_true_on_fault));
        surviving
    }

    pub fn of_function(&self, function: FunctionId) -> &EffectSummary {
        &self.summaries[self.group_of[function.0]]
    }

    /// What each function that this statement itself calls can do.
    pub fn of_callees(&self, statement: &Statement) -> impl Iterator<Item = &EffectSummary> {
        statement.callees().into_iter().map(|callee| self.of_function(callee))
    }

    /// Whether running the statement, with all inside it and all that it calls, can write this.
    pub fn may_write(&self, statement: &Statement, variable: Variable) -> bool {
        statement.any(&mut |inner| {
            let callee_writes =
                |global| self.of_callees(inner).any(|summary| summary.writes.contains(&global));
            inner.writes().any(|written| written == variable)
                || variable.global().is_some_and(callee_writes)
        })
    }

    pub fn may_read(&self, statement: &Statement, global: GlobalId) -> bool {
        statement.any(&mut |inner| {
            global_read(inner) == Some(global)
                || self.of_callees(inner).any(|summary| summary.reads.contains(&global))
        })
    }
}
