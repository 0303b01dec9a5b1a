//! Writes one computation, access or branch, for one iteration or for a vector of them.

use quintet_frontend::ir::{Arithmetic, Builder, LaneOperation, Operand, Operator, Type};

use super::{Emitter, Iteration, Lanes};
use crate::passes::loops::nest::{self, Access, Node, Scalar, Source};

fn is_wide(builder: &Builder, operand: &Operand) -> bool {
    matches!(builder.function.type_of(operand), Type::Lanes(..))
}

/// The operand in lanes, unless it is so already.
pub(super) fn splat(builder: &mut Builder, operand: Operand, count: usize) -> Operand {
    if is_wide(builder, &operand) {
        return operand;
    }
    builder.compute(
        builder.function.type_of(&operand).lanes(count),
        Operator::Lanes(LaneOperation::Splat),
        vec![operand],
    )
}

pub(super) fn both(builder: &mut Builder, mask: Operand, other: Operand) -> Operand {
    if mask == Operand::Bool(true) {
        return other;
    }
    let type_ = builder.function.type_of(&other);
    builder.in_all_lanes(type_.clone(), Operator::Select, vec![mask, other, Operand::Zero(type_)])
}

impl Emitter<'_> {
    pub(super) fn operation(&self, builder: &mut Builder, node: &Node, iteration: &Iteration) {
        let sources: Vec<Operand> =
            node.sources().iter().map(|source| self.source(builder, source, iteration)).collect();
        let wide_target =
            node.target().filter(|target| is_wide(builder, &iteration.scalars[target].into()));
        match (node, iteration.lanes.as_ref()) {
            (Node::Compute { target, operator, span, .. }, Some(lanes))
                if wide_target.is_some() =>
            {
                builder.span = *span;
                let mut operands: Vec<_> =
                    sources.into_iter().map(|source| splat(builder, source, lanes.count)).collect();
                let result = if *operator == Operator::Copy {
                    operands.remove(0)
                } else {
                    operands.push(lanes.mask.clone());
                    let type_ = builder.function[iteration.scalars[target]].type_.clone();
                    builder.compute(
                        type_,
                        Operator::Lanes(LaneOperation::Each(operator.clone().into())),
                        operands,
                    )
                };
                self.assign(builder, *target, result, iteration, lanes);
            }
            (Node::Compute { target, operator, span, .. }, _) => {
                builder.span = *span;
                builder.assign(iteration.scalars[target], operator.clone(), sources);
            }
            (Node::Load { target, access }, Some(lanes)) if wide_target.is_some() => {
                let element = self.names.arrays[access.array.0].element.clone();
                let loaded = if access.mentions(lanes.counter) {
                    let place = self.place_in_lanes(builder, access, iteration, lanes);
                    builder.compute(
                        element.lanes(lanes.count),
                        Operator::Lanes(LaneOperation::Read),
                        place,
                    )
                } else {
                    let place = self.place(builder, access, iteration);
                    let single = builder.compute(element, Operator::Read, place);
                    splat(builder, single, lanes.count)
                };
                self.assign(builder, *target, loaded, iteration, lanes);
            }
            (Node::Load { target, access }, _) => {
                let place = self.place(builder, access, iteration);
                builder.assign(iteration.scalars[target], Operator::Read, place);
            }
            (Node::Store { access, .. }, Some(lanes)) => {
                let mut operands = self.place_in_lanes(builder, access, iteration, lanes);
                operands.push(splat(builder, sources[0].clone(), lanes.count));
                builder.perform(Operator::Lanes(LaneOperation::Write), operands);
            }
            (Node::Store { access, .. }, None) => {
                let place = self.place(builder, access, iteration);
                builder.perform(Operator::Write, [place, sources].concat());
            }
            (Node::If { branches, .. }, Some(lanes)) if is_wide(builder, &sources[0]) => {
                // A branch may change the scalar that chose it.
                let truths = Operand::from(builder.variable(sources[0].clone()));
                let opposite = builder.in_all_lanes(
                    Type::Bool.lanes(lanes.count),
                    Operator::Not,
                    vec![truths.clone()],
                );
                for (branch, truths) in
                    branches.iter().zip([truths, opposite]).filter(|own| !own.0.is_empty())
                {
                    self.masked(builder, branch, truths, iteration, lanes);
                }
            }
            (Node::If { branches: [then, otherwise], .. }, _) => {
                let iterations = std::slice::from_ref(iteration);
                builder.either(
                    sources[0].clone(),
                    |own| self.nodes(own, then, iterations),
                    |own| self.nodes(own, otherwise, iterations),
                );
            }
            (Node::Loop(_) | Node::When { .. }, _) => {
                unreachable!("these are written for all iterations at once")
            }
        }
    }

    fn masked(
        &self,
        builder: &mut Builder,
        branch: &[Node],
        truths: Operand,
        iteration: &Iteration,
        lanes: &Lanes,
    ) {
        let mask = both(builder, lanes.mask.clone(), truths);
        // An element that all lanes share may not exist unless one of them gets here.
        let is_shared = |access: &Access| !access.mentions(lanes.counter);
        let is_taken = match nest::all(branch).into_iter().filter_map(Node::access).any(is_shared) {
            true => {
                builder.compute(Type::Bool, Operator::Lanes(LaneOperation::Any), vec![mask.clone()])
            }
            false => Operand::Bool(true),
        };
        let inner = Iteration {
            lanes: Some(Lanes { mask, is_in_branch: true, ..lanes.clone() }),
            ..iteration.clone()
        };
        builder.when(is_taken, |builder| self.nodes(builder, branch, &[inner]));
    }

    fn assign(
        &self,
        builder: &mut Builder,
        target: Scalar,
        mut values: Operand,
        iteration: &Iteration,
        lanes: &Lanes,
    ) {
        let local = iteration.scalars[&target];
        if lanes.is_in_branch {
            let type_ = builder.function[local].type_.clone();
            values = builder.in_all_lanes(
                type_,
                Operator::Select,
                vec![lanes.mask.clone(), values, local.into()],
            );
        }
        builder.assign(local, Operator::Copy, vec![values]);
    }

    fn source(&self, builder: &mut Builder, source: &Source, iteration: &Iteration) -> Operand {
        let (index, type_) = match source {
            Source::Scalar(scalar) => return iteration.scalars[scalar].into(),
            Source::Constant(constant) => return constant.clone(),
            Source::Index(index, type_) => (index, type_),
        };
        let typed = |builder: &mut Builder, long: Operand| match (long.integer(), type_) {
            (Some(constant), Type::Int) => Operand::Int(constant as i32),
            (None, Type::Int) => builder.compute(Type::Int, Operator::Narrow, vec![long]),
            _ => long,
        };
        let first = iteration.value(builder, index);
        let first = typed(builder, first);
        let Some(lanes) = iteration.lanes.as_ref().filter(|lanes| index.mentions(lanes.counter))
        else {
            return first;
        };
        let step = typed(builder, Operand::Long(index.coefficient(lanes.counter)));
        builder.compute(
            type_.clone().lanes(lanes.count),
            Operator::Lanes(LaneOperation::Sequence),
            vec![first, step],
        )
    }

    /// Counts elements, row by row, given a number for each subscript.
    fn flattened(
        &self,
        builder: &mut Builder,
        access: &Access,
        numbers: Vec<Operand>,
        iteration: &Iteration,
    ) -> Operand {
        let mut position = numbers[0].clone();
        for (width, number) in
            self.names.arrays[access.array.0].widths.iter().zip(numbers.into_iter().skip(1))
        {
            let width = iteration.value(builder, width);
            position = builder.long(position, Arithmetic::Multiply, width);
            position = builder.long(position, Arithmetic::Add, number);
        }
        position
    }

    fn place(&self, builder: &mut Builder, access: &Access, iteration: &Iteration) -> Vec<Operand> {
        let subscripts =
            access.subscripts.iter().map(|subscript| iteration.value(builder, subscript)).collect();
        vec![
            iteration.arrays[&access.array].clone(),
            self.flattened(builder, access, subscripts, iteration),
        ]
    }

    fn place_in_lanes(
        &self,
        builder: &mut Builder,
        access: &Access,
        iteration: &Iteration,
        lanes: &Lanes,
    ) -> Vec<Operand> {
        let steps = access
            .subscripts
            .iter()
            .map(|own| Operand::Long(own.coefficient(lanes.counter)))
            .collect();
        // Scratch memory has room for every lane, so jammed iterations can share its loads.
        let is_whole = self.names.is_scratch(access) && !lanes.is_in_branch;
        let mask = if is_whole { Operand::Bool(true) } else { lanes.mask.clone() };
        let distance = self.flattened(builder, access, steps, iteration);
        [self.place(builder, access, iteration), vec![distance, mask]].concat()
    }
}
