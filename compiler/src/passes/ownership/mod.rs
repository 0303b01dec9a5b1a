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

use std::collections::HashSet;

use quintet_frontend::ir::{self, Action, LocalId, Operator, Program, Statement, Use};

use super::effects::Effects;
use super::use_counts::UseCounts;

pub fn run(program: &mut Program) {
    let effects = Effects::of(program);
    let conventions = Conventions(parameters::infer(program, &effects));
    for (function, uses) in program.functions.iter_mut().zip(&conventions.0) {
        for (parameter, use_) in function.parameters.clone().into_iter().zip(uses) {
            function[parameter].is_borrowed =
                *use_ == Use::Borrow && function[parameter].type_.is_counted();
        }
        let (use_counts, mut consumed) =
            (UseCounts::of(&function.parameters, &function.body), HashSet::new());
        ir::visit(&function.body, &mut |statement| {
            consumed.extend(conventions.consumed(statement))
        });
        globals::move_when_replaced(function, &use_counts, &conventions, &effects);
        let owners = views::borrow(function, &use_counts, &consumed, &effects);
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

/// How far ahead a statement's uses are looked for. It keeps the pass linear on long blocks.
const LOOKAHEAD: usize = 200;
