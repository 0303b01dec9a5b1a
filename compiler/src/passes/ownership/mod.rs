//! Garbage collection: the one pass that inserts reference counts.
//!
//! It accepts IR without `Map`, `Retain`, `Release` or `Unshare`, in which assignment copies. It
//! makes IR in which each local that is not borrowed holds one count from its assignment to its
//! last use, a last use that can take the count over does, and an array is unshared before each
//! change. Values cannot form cycles, so that frees everything.

mod counts;
mod globals;
mod parameters;
mod views;

use std::collections::HashMap;

use super::effects::Effects;
use crate::ir::{self, Action, Function, LocalId, Operator, Program, Statement, Use};

pub fn run(program: &mut Program) {
    let effects = Effects::of(program);
    let conventions = Conventions(parameters::infer(program, &effects));
    for (function, uses) in program.functions.iter_mut().zip(&conventions.0) {
        for (parameter, use_) in function.parameters.clone().into_iter().zip(uses) {
            function[parameter].is_borrowed =
                *use_ == Use::Borrow && function[parameter].type_.is_counted();
        }
        let census = Census::of(function, &conventions);
        globals::move_when_replaced(function, &census, &conventions, &effects);
        let owners = views::borrow(function, &census, &effects);
        counts::insert(function, &owners, &conventions);
    }
}

/// How each function takes each of its arguments.
struct Conventions(Vec<Vec<Use>>);

impl Conventions {
    /// The locals whose counts a statement itself takes over, once for each time that it does.
    fn consumed(&self, statement: &Statement) -> Vec<LocalId> {
        match &statement.action {
            Action::Apply { operator, operands, .. } => {
                let use_of = |position: usize| match operator {
                    Operator::Call(callee) => self.0[callee.0][position],
                    _ => operator.use_of(position, operands.len()),
                };
                let consumed = operands
                    .iter()
                    .enumerate()
                    .filter(|&(position, _)| use_of(position) == Use::Consume);
                consumed.filter_map(|(_, operand)| operand.local()).collect()
            }
            Action::Return(_) => statement.reads(),
            _ => Vec::new(),
        }
    }
}

/// How often each local is read and written.
#[derive(Default)]
struct Census {
    reads: HashMap<LocalId, usize>,
    writes: HashMap<ir::Variable, usize>,
    consumed: std::collections::HashSet<LocalId>,
}

impl Census {
    fn of(function: &Function, conventions: &Conventions) -> Self {
        let mut census = Self::default();
        let parameters =
            function.parameters.iter().map(|&parameter| (ir::Variable::Local(parameter), 1));
        census.writes.extend(parameters);
        ir::visit(&function.body, &mut |statement| {
            census.consumed.extend(conventions.consumed(statement));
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

    fn read_count(&self, local: LocalId) -> usize {
        self.reads.get(&local).copied().unwrap_or(0)
    }

    fn is_written_once(&self, local: LocalId) -> bool {
        self.writes.get(&ir::Variable::Local(local)) == Some(&1)
    }
}

/// How far ahead a statement's uses are looked for. It keeps the pass linear on long blocks.
const LOOKAHEAD: usize = 200;
