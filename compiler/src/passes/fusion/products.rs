//! `transpose(a) * b` reads `a` where it lies.

use std::rc::Rc;

use quintet_frontend::ir::{Action, Builder, Operand, Operator, Statement};

use super::{Fusion, Window};

pub fn step(fusion: &mut Fusion, window: &mut Window, mut statement: Statement) -> Statement {
    let Action::Apply { operator: Operator::Native(native), operands, .. } = &mut statement.action
    else {
        return statement;
    };
    let Some(element @ ("float" | "double")) = native.symbol.strip_prefix("quintet_product_")
    else {
        return statement;
    };
    let flags = [0, 1].map(|side| {
        let original = original(window, &operands[side]);
        original.map(|original| operands[side] = original).is_some()
    });
    if flags != [false; 2] {
        operands.extend(flags.map(Operand::Bool));
        let (symbol, result) =
            (format!("quintet_transposed_product_{element}"), native.result.clone());
        *native = Rc::new(
            Builder::new(window.function, statement.span).signature(&symbol, operands, result),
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
    let Action::Apply { operator: Operator::Native(native), operands, .. } = &source.action else {
        return None;
    };
    let matrix = operands.first().filter(|_| &*native.symbol == "quintet_transpose")?.clone();
    window.take(&positions);
    Some(matrix)
}
