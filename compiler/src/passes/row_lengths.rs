//! `len(m[i])` is how Java asks for a matrix's width. This answers it without copying the row.

use quintet_frontend::ir::{self, Action, LibCall, LocalId, Operand, Operator, Program, Statement};

use super::use_counts::UseCounts;

pub fn run(program: &mut Program) {
    for function in &mut program.functions {
        let use_counts = UseCounts::of(&function.parameters, &function.body);
        ir::rewrite(function, |builder, statement| {
            if let Action::Apply { target: Some(length), operator: Operator::Extent(0), operands } =
                &statement.action
                && let Some((row, matrix, indices)) = builder.block.last().and_then(row)
                && operands[0] == row.into()
                && use_counts.read_count(row) == 1
            {
                builder.span = builder.block.pop().map_or(statement.span, |read| read.span);
                for (axis, index) in indices.iter().enumerate() {
                    builder
                        .perform(Operator::RequireIndex(axis), vec![matrix.clone(), index.clone()]);
                }
                builder.assign(*length, Operator::Extent(indices.len()), vec![matrix]);
            } else {
                builder.block.push(statement);
            }
        });
    }
}

/// If the statement copies out a whole row or tuple: its target, the matrix and the indices.
fn row(statement: &Statement) -> Option<(LocalId, Operand, Vec<Operand>)> {
    let (LibCall::Block, [matrix, Operand::Long(indexed @ (0b1 | 0b11)), bounds @ ..]) =
        statement.libcall()?
    else {
        return None;
    };
    let (indices, slices) =
        bounds.as_chunks::<2>().0.split_at_checked(indexed.count_ones() as usize)?;
    let is_whole = slices.iter().all(|slice| *slice == [Operand::Long(0), Operand::Long(i64::MAX)]);
    let row = statement.assigned().pop()?;
    is_whole
        .then(|| (row, matrix.clone(), indices.iter().map(|[index, _]| index.clone()).collect()))
}
