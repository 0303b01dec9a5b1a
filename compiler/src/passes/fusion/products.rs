//! Computes `transpose(a) * b` from `a` itself, without making the transpose.

use std::rc::Rc;

use quintet_frontend::ir::{Action, Builder, LibCall, Operand, Operator, Statement};

use super::{Fusion, Window};

pub fn step(fusion: &mut Fusion, window: &mut Window, mut statement: Statement) -> Statement {
    let Action::Apply { operator: Operator::Native(native), operands, .. } = &mut statement.action
    else {
        return statement;
    };
    let transposed = match native.name.libcall() {
        Some(LibCall::ProductFloat) => LibCall::TransposedProductFloat,
        Some(LibCall::ProductDouble) => LibCall::TransposedProductDouble,
        _ => return statement,
    };
    let flags = [0, 1].map(|side| {
        let original = original(window, &operands[side]);
        original.map(|original| operands[side] = original).is_some()
    });
    if flags != [false; 2] {
        operands.extend(flags.map(Operand::Bool));
        let result = native.result.clone();
        *native = Rc::new(
            Builder::new(window.function, statement.span).signature(transposed, operands, result),
        );
        fusion.remark(
            window.function,
            statement.span,
            "multiplies by the transpose without making it",
        );
    }
    statement
}

/// The matrix of which this operand is the transpose, which is then no longer made.
fn original(window: &mut Window, operand: &Operand) -> Option<Operand> {
    let (positions, source) = window.sole_source(operand, 1)?;
    let (LibCall::Transpose, [matrix]) = source.libcall()? else { return None };
    let matrix = matrix.clone();
    window.take(&positions);
    Some(matrix)
}
