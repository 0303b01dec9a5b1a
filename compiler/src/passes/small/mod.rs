//! Keeps small matrices of known shape in the function's frame, and unrolls their products.
//!
//! It runs once maps are loops. LLVM unrolls those, and then keeps such a matrix in registers.

mod choice;
mod frames;
mod shapes;
mod vectors;

use quintet_frontend::ir::{LibCall, Operand, Program, Statement};

const MOST_ELEMENTS: usize = 16;

pub fn run(program: &mut Program) {
    let Some(facts) = shapes::infer(program) else { return };
    for (function, facts) in program.functions.iter_mut().zip(facts) {
        if !function.is_outlined {
            let chosen = choice::choose(function, &facts);
            program.remarks.extend(frames::rewrite(function, &facts, &chosen));
        }
    }
}

/// A product of two matrices, or a transpose.
enum Algebra<'a> {
    /// Each side with whether it stands for its transpose.
    Product([(&'a Operand, bool); 2]),
    Transpose(&'a Operand),
}

fn algebra(statement: &Statement) -> Option<Algebra<'_>> {
    let (call, operands) = statement.libcall()?;
    let side =
        |side: usize| (&operands[side], operands.get(2 + side) == Some(&Operand::Bool(true)));
    match call {
        LibCall::Transpose => Some(Algebra::Transpose(&operands[0])),
        LibCall::ProductInt
        | LibCall::ProductLong
        | LibCall::ProductFloat
        | LibCall::ProductDouble
        | LibCall::TransposedProductFloat
        | LibCall::TransposedProductDouble => Some(Algebra::Product([0, 1].map(side))),
        _ => None,
    }
}
