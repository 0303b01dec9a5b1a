//! Removes the test that a global's declaration has run, for each global that is declared before
//! any call that can reach it.

use std::collections::HashSet;

use quintet_frontend::ir::{self, ENTRY, Operator, Program};

use super::effects::Effects;

pub fn run(program: &mut Program) {
    let effects = Effects::of(program);
    let (mut declared, mut needs_test) = (HashSet::new(), HashSet::new());
    for outermost in &program[ENTRY].body {
        ir::visit(std::slice::from_ref(outermost), &mut |statement| {
            let own = match statement.operator() {
                Some(Operator::RequireDeclared(global)) => Some(global),
                _ => None,
            };
            let reads =
                effects.of_callees(statement).flat_map(|touched| &touched.requires).chain(own);
            needs_test.extend(reads.filter(|global| !declared.contains(*global)).copied());
        });
        if let Some(Operator::MarkDeclared(global)) = outermost.operator() {
            declared.insert(*global);
        }
    }
    for function in &mut program.functions {
        ir::visit_blocks_mut(&mut function.body, &mut |block| {
            block.retain(|statement| match statement.operator() {
                Some(Operator::MarkDeclared(global) | Operator::RequireDeclared(global)) => {
                    needs_test.contains(global)
                }
                _ => true,
            });
        });
    }
}
