//! Turns each whole-array operation into a test of shapes, an allocation and a counted loop.

use quintet_frontend::ir::{
    self, Action, Block, Builder, Indexing, LibCall, LocalId, Operand, Operator, Program, Type,
    Variable,
};

pub fn run(program: &mut Program) {
    for function in &mut program.functions {
        ir::rewrite(function, |builder, statement| match statement.action {
            Action::Map { target, inputs, body, result } => {
                lower(builder, target, &inputs, body, result)
            }
            Action::Apply { operator: Operator::RequireSameShape, operands, .. } => {
                require_same_shape(builder, operands.iter())
            }
            _ => builder.block.push(statement),
        });
    }
}

fn lower(
    builder: &mut Builder,
    target: LocalId,
    inputs: &[(LocalId, Operand)],
    computation: Block,
    result: Operand,
) {
    let first = &inputs[0].1;
    require_same_shape(builder, inputs.iter().map(|(_, array)| array));
    let rank = builder.function[target].type_.as_array().map_or(0, |array| array.rank);
    let mut measure = |operator| builder.compute(Type::Long, operator, vec![first.clone()]);
    let sizes = (0..rank).map(|axis| measure(Operator::Extent(axis))).collect();
    let length = measure(Operator::Length);
    builder.assign(target, Operator::NewArray { is_zeroed: false }, sizes);

    let index = builder.function.add_local(None, Type::Long);
    let body = builder.nested(|builder| {
        for (element, array) in inputs {
            builder.assign(
                *element,
                Operator::Element(Indexing::Flat),
                vec![array.clone(), index.into()],
            );
        }
        builder.block.extend(computation);
        builder.perform(
            Operator::StoreElement(Variable::Local(target), Indexing::Flat),
            vec![index.into(), result],
        );
    });
    builder.push(Action::Count { index, length, body });
}

/// Whether this pass made the loop. No other loop stores by a flat index.
pub fn is_lowered(loop_: &ir::Statement) -> bool {
    let mut operators = loop_.blocks().flatten().filter_map(ir::Statement::operator);
    operators.any(|operator| matches!(operator, Operator::StoreElement(_, Indexing::Flat)))
}

/// Of an array or a column.
pub fn length(builder: &mut Builder, container: &Operand) -> Operand {
    match builder.function.type_of(container) {
        Type::Column(_) => {
            builder.libcall(LibCall::ColumnLength, vec![container.clone()], Type::Long)
        }
        _ => builder.compute(Type::Long, Operator::Length, vec![container.clone()]),
    }
}

fn require_same_shape<'a>(builder: &mut Builder, mut sides: impl Iterator<Item = &'a Operand>) {
    let Some(first) = sides.next() else { return };
    for other in sides.filter(|&other| other != first) {
        if [first, other].iter().all(|side| builder.function.type_of(side).as_array().is_some()) {
            builder.perform(Operator::RequireSameShape, vec![first.clone(), other.clone()]);
        } else {
            let lengths = [first, other].map(|side| length(builder, side));
            builder.libcall(LibCall::RequireLengths, lengths.into(), Type::Void);
        }
    }
}
