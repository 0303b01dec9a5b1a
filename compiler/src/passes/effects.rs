//! An analysis: which functions call each other, and which globals a call can touch.

use std::collections::BTreeSet;

use petgraph::graphmap::DiGraphMap;

use crate::ir::{self, FunctionId, GlobalId, Operator, Program, Statement, Variable};

#[derive(Clone, Default)]
pub struct Touched {
    pub reads: BTreeSet<GlobalId>,
    pub writes: BTreeSet<GlobalId>,
}

pub struct Effects {
    /// Groups of functions that can call each other, callees before their callers.
    pub groups: Vec<Vec<FunctionId>>,
    group_of: Vec<usize>,
    touched: Vec<Touched>,
}

/// The global that a statement itself reads.
fn global_read(statement: &Statement) -> Option<GlobalId> {
    match statement.operator()? {
        Operator::Load(global) | Operator::Take(global) | Operator::RequireDeclared(global) => {
            Some(*global)
        }
        operator => operator.changed_array().and_then(Variable::global),
    }
}

impl Effects {
    pub fn of(program: &Program) -> Self {
        let mut calls = DiGraphMap::<FunctionId, ()>::new();
        for (index, function) in program.functions.iter().enumerate() {
            let caller = calls.add_node(FunctionId(index));
            ir::visit(&function.body, &mut |statement| {
                if let Some(Operator::Call(callee)) = statement.operator() {
                    calls.add_edge(caller, *callee, ());
                }
            });
        }
        let groups = petgraph::algo::tarjan_scc(&calls);
        let mut effects =
            Self { groups, group_of: vec![0; program.functions.len()], touched: Vec::new() };
        for (number, group) in effects.groups.iter().enumerate() {
            group.iter().for_each(|function| effects.group_of[function.0] = number);
            let mut touched = Touched::default();
            for &function in group {
                ir::visit(&program[function].body, &mut |statement| {
                    touched.reads.extend(global_read(statement));
                    touched.writes.extend(statement.writes().filter_map(Variable::global));
                });
                for callee in calls.neighbors(function) {
                    if let Some(inner) = effects.touched.get(effects.group_of[callee.0]) {
                        touched.reads.extend(&inner.reads);
                        touched.writes.extend(&inner.writes);
                    }
                }
            }
            effects.touched.push(touched);
        }
        effects
    }

    pub fn is_recursive_call(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.group_of[caller.0] == self.group_of[callee.0]
    }

    /// What the function that this statement calls can touch.
    pub fn of_call(&self, statement: &Statement) -> Option<&Touched> {
        match statement.operator()? {
            Operator::Call(callee) => Some(&self.touched[self.group_of[callee.0]]),
            _ => None,
        }
    }

    /// Whether running the statement, with all inside it and all that it calls, can write this.
    pub fn may_write(&self, statement: &Statement, variable: Variable) -> bool {
        statement.any(&mut |inner| {
            let callee_writes = |global| {
                self.of_call(inner).is_some_and(|touched| touched.writes.contains(&global))
            };
            inner.writes().any(|written| written == variable)
                || variable.global().is_some_and(callee_writes)
        })
    }

    pub fn may_read(&self, statement: &Statement, global: GlobalId) -> bool {
        statement.any(&mut |inner| {
            global_read(inner) == Some(global)
                || self.of_call(inner).is_some_and(|touched| touched.reads.contains(&global))
        })
    }
}
