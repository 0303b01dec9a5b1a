//! `--unchecked`: takes the tests of indices and of overflow out of the user's functions.

use quintet_frontend::ir::{self, Action, Arithmetic, Indexing, Operator, Program};

pub fn run(program: &mut Program) {
    // A callback's pruning relies on the faults of its condition.
    let is_affected =
        |function: &&mut ir::Function| !function.is_library && !function.is_true_on_fault;
    for ir::Function { body, locals, .. } in program.functions.iter_mut().filter(is_affected) {
        ir::visit_blocks_mut(body, &mut |block| {
            for statement in block {
                let Action::Apply { target, operator, .. } = &mut statement.action else {
                    continue;
                };
                let is_integer = target.is_some_and(|target| locals[target.0].type_.is_integer());
                match operator {
                    Operator::Arithmetic(
                        operation @ (Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply),
                    ) if is_integer => *operator = Operator::Wrapping(*operation),
                    Operator::Element(indexing @ Indexing::Checked)
                    | Operator::StoreElement(_, indexing @ Indexing::Checked) => {
                        *indexing = Indexing::Unchecked;
                    }
                    _ => {}
                }
            }
        });
    }
}
