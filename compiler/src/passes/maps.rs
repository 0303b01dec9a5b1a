//! Turns each whole-array operation into a test of shapes, an allocation and a counted loop.

use crate::ir::{
    self, Action, Block, Function, Indexing, LocalId, Operand, Operator, Program, Statement, Type,
    Variable,
};
use crate::source::Span;

pub fn run(program: &mut Program) {
    for function in &mut program.functions {
        let mut body = std::mem::take(&mut function.body);
        ir::visit_blocks_mut(&mut body, &mut |block| {
            for statement in std::mem::take(block) {
                match statement.action {
                    Action::Map { target, inputs, body, result } => {
                        block.extend(lower(
                            function,
                            target,
                            &inputs,
                            (body, result),
                            statement.span,
                        ));
                    }
                    _ => block.push(statement),
                }
            }
        });
        function.body = body;
    }
}

fn lower(
    function: &mut Function,
    target: LocalId,
    inputs: &[(LocalId, Operand)],
    (computation, result): (Block, Operand),
    span: Span,
) -> Block {
    let apply = |target, operator, operands| Statement::apply(target, operator, operands, span);
    let first = &inputs[0].1;
    let same_shape = |(_, other): &(_, Operand)| {
        apply(None, Operator::RequireSameShape, vec![first.clone(), other.clone()])
    };
    let mut block: Block =
        inputs.iter().filter(|(_, other)| other != first).map(same_shape).collect();

    let rank = function[target].type_.as_array().map_or(0, |array| array.rank);
    let mut measure = |operator| {
        let size = function.add_local(None, Type::Long);
        block.push(apply(Some(size), operator, vec![first.clone()]));
        Operand::Local(size)
    };
    let sizes = (0..rank).map(|axis| measure(Operator::Extent(axis))).collect();
    let length = measure(Operator::Length);
    block.push(apply(Some(target), Operator::NewArray { is_zeroed: false }, sizes));

    let index = function.add_local(None, Type::Long);
    let read = |(element, array): &(LocalId, Operand)| {
        apply(Some(*element), Operator::Element(Indexing::Flat), vec![array.clone(), index.into()])
    };
    let store = apply(
        None,
        Operator::StoreElement(Variable::Local(target), Indexing::Flat),
        vec![index.into(), result],
    );
    let body = inputs.iter().map(read).chain(computation).chain([store]).collect();
    block.push(Statement { action: Action::Count { index, length, body }, span });
    block
}
