//! Tests for room on the stack before each call that can recur. No other call can run out.

use quintet_frontend::ir::{self, FunctionId, Operator, Program};

use super::effects::Effects;

pub fn run(program: &mut Program) {
    let effects = Effects::of(program);
    for (index, function) in program.functions.iter_mut().enumerate() {
        let recurs = |callee| effects.is_recursive_call(FunctionId(index), callee);
        ir::rewrite(function, |builder, statement| {
            if statement.callees().into_iter().any(recurs) {
                builder.perform(Operator::CheckStack, Vec::new());
            }
            builder.block.push(statement);
        });
    }
}
