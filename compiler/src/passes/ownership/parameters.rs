//! Decides which parameters are borrowed: those that a function neither keeps nor changes.

use std::collections::HashSet;

use quintet_frontend::ir::{self, Program, Use, Variable};

use super::{Conventions, Effects};

pub fn infer(program: &Program, effects: &Effects) -> Vec<Vec<Use>> {
    let all_borrowed = |function: &ir::Function| vec![Use::Borrow; function.parameters.len()];
    let mut conventions = Conventions(program.functions.iter().map(all_borrowed).collect());
    for group in &effects.groups {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &id in group {
                let mut kept = HashSet::new();
                ir::visit(&program[id].body, &mut |statement| {
                    kept.extend(conventions.consumed(statement).into_iter().map(Variable::Local));
                    kept.extend(statement.writes());
                });
                for (&parameter, use_) in
                    program[id].parameters.iter().zip(&mut conventions.0[id.0])
                {
                    if *use_ == Use::Borrow && kept.contains(&Variable::Local(parameter)) {
                        (*use_, has_changed) = (Use::Consume, true);
                    }
                }
            }
        }
    }
    conventions.0
}
