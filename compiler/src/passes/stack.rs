//! Tests for room on the stack before each call that can recur. No other call can run out.

use super::effects::Effects;
use crate::ir::{self, FunctionId, Operator, Program, Statement};

pub fn run(program: &mut Program) {
    let effects = Effects::of(program);
    for (index, function) in program.functions.iter_mut().enumerate() {
        ir::visit_blocks_mut(&mut function.body, &mut |block| {
            for statement in std::mem::take(block) {
                if statement
                    .callees()
                    .into_iter()
                    .any(|callee| effects.is_recursive_call(FunctionId(index), callee))
                {
                    block.push(Statement::apply(
                        None,
                        Operator::CheckStack,
                        Vec::new(),
                        statement.span,
                    ));
                }
                block.push(statement);
            }
        });
    }
}
