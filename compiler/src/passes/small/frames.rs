//! Rewrites a function so that the chosen locals are buffers in its frame.

use std::collections::{BTreeSet, HashMap};

use quintet_frontend::ir::{
    self, Action, Arithmetic, Builder, Function, Indexing, LocalId, Operand, Operator, Remark,
    Statement, Type, Variable,
};

use super::choice::{is_unrolled, reads_in_place};
use super::shapes::Facts;
use super::{Algebra, algebra};

pub(super) struct Frames<'a> {
    facts: &'a Facts,
    buffers: HashMap<LocalId, Operand>,
}

pub fn rewrite(function: &mut Function, facts: &Facts, chosen: &BTreeSet<LocalId>) -> Vec<Remark> {
    let mut builder = Builder::new(function, Default::default());
    let mut frames = Frames { facts, buffers: HashMap::new() };
    for &local in chosen {
        let element = frames.element(&builder, &local.into());
        let scratch = Operator::Scratch(frames.shape(&local.into()).iter().product());
        frames.buffers.insert(local, builder.compute(Type::buffer(element), scratch, Vec::new()));
    }
    let (prologue, mut remarks) = (builder.block, Vec::new());
    ir::rewrite(function, |builder, statement| {
        if frames.map(builder, &statement).is_none() {
            builder.block.push(statement);
        }
    });
    ir::rewrite(function, |builder, statement| {
        let is_chosen = statement.assigned().iter().any(|target| chosen.contains(target));
        let function = &*builder.function;
        if is_chosen && !function.is_library && is_unrolled(&statement, function, facts) {
            let detail = "is small and of known shape, so it is written out and not allocated";
            remarks.push(Remark::on_whole_arrays(statement.span, detail));
        }
        frames.statement(builder, statement);
    });
    function.body.splice(0..0, prologue);
    remarks
}

pub(super) fn long(number: usize) -> Operand {
    Operand::Long(number as i64)
}

impl Frames<'_> {
    pub(super) fn buffer(&self, array: &Operand) -> Option<Operand> {
        self.buffers.get(&array.local()?).cloned()
    }

    /// What `Read` takes, in the frame or on the heap.
    pub(super) fn base(&self, array: &Operand) -> Operand {
        self.buffer(array).unwrap_or(array.clone())
    }

    pub(super) fn shape(&self, array: &Operand) -> Vec<usize> {
        self.facts.shape(array).unwrap_or_default()
    }

    pub(super) fn element(&self, builder: &Builder, array: &Operand) -> Type {
        builder.function.type_of(array).element().unwrap_or(Type::Never)
    }

    pub(super) fn read(&self, builder: &mut Builder, array: &Operand, position: usize) -> Operand {
        builder.compute(
            self.element(builder, array),
            Operator::Read,
            vec![self.base(array), long(position)],
        )
    }

    fn statement(&self, builder: &mut Builder, mut statement: Statement) {
        let target = statement.assigned().pop();
        let framed = target.map(Operand::from).filter(|target| self.buffer(target).is_some());
        if let Action::Apply { operator, operands, .. } = &statement.action {
            let shape = operands.first().and_then(|array| self.facts.shape(array));
            let size = |size: usize| vec![long(size)];
            match (operator, target, shape, &framed) {
                (Operator::Extent(axis), Some(target), Some(shape), _) => {
                    return builder.assign(target, Operator::Copy, size(shape[*axis]));
                }
                (Operator::Length, Some(target), Some(shape), _) => {
                    return builder.assign(target, Operator::Copy, size(shape.iter().product()));
                }
                (Operator::RequireSameShape, _, Some(_), _)
                    if reads_in_place(&statement, builder.function, self.facts) =>
                {
                    return;
                }
                (Operator::Element(indexing), Some(target), ..)
                    if let Some(buffer) = self.buffer(&operands[0]) =>
                {
                    let position = self.position(builder, &operands[0], *indexing, &operands[1..]);
                    return builder.assign(target, Operator::Read, vec![buffer, position]);
                }
                (&Operator::StoreElement(Variable::Local(array), indexing), ..)
                    if let Some(buffer) = self.buffer(&array.into()) =>
                {
                    let (indices, value) = operands.split_at(operands.len() - 1);
                    let position = self.position(builder, &array.into(), indexing, indices);
                    return builder
                        .perform(Operator::Write, vec![buffer, position, value[0].clone()]);
                }
                (.., Some(framed)) if self.make(builder, framed, &statement) => return,
                _ => {}
            }
        }
        for operand in statement.parts_mut().0 {
            if self.buffer(operand).is_some() {
                let shape = self.shape(operand);
                let elements =
                    (0..shape.iter().product()).map(|at| self.read(builder, operand, at)).collect();
                *operand = builder.compute(
                    builder.function.type_of(operand),
                    Operator::ArrayOf(shape),
                    elements,
                );
            }
        }
        builder.block.push(statement);
        // What the statement left on the heap is copied to the frame.
        if let (Some(target), Some(framed)) = (target, framed) {
            self.copy(builder, &framed, target.into());
        }
    }

    fn position(
        &self,
        builder: &mut Builder,
        array: &Operand,
        indexing: Indexing,
        indices: &[Operand],
    ) -> Operand {
        let (shape, mut position) = (self.shape(array), long(0));
        for (axis, (index, &size)) in indices.iter().zip(&shape).enumerate() {
            if indexing == Indexing::Checked {
                builder.perform(
                    Operator::RequireBelow { rank: shape.len(), axis },
                    vec![index.clone(), long(size)],
                );
            }
            position = builder.long(position, Arithmetic::Multiply, long(size));
            position = builder.long(position, Arithmetic::Add, index.clone());
        }
        position
    }

    /// Computes the statement's result in the frame, if it is one that can be.
    fn make(&self, builder: &mut Builder, target: &Operand, statement: &Statement) -> bool {
        let Action::Apply { operator, operands, .. } = &statement.action else { return false };
        let shape = self.shape(target);
        let length = shape.iter().product();
        let unrolled =
            algebra(statement).filter(|_| is_unrolled(statement, builder.function, self.facts));
        let elements = match (operator, unrolled) {
            (Operator::ArrayOf(_), _) => operands.clone(),
            (Operator::NewArray { .. }, _) => {
                vec![Operand::Zero(self.element(builder, target)); length]
            }
            (Operator::Copy, _) => {
                self.copy(builder, target, self.base(&operands[0]));
                Vec::new()
            }
            (_, Some(Algebra::Transpose(matrix))) => (0..length)
                .map(|at| self.read(builder, matrix, at % shape[1] * shape[0] + at / shape[1]))
                .collect(),
            (_, Some(Algebra::Product(sides)))
                if let Some((sizes, _)) = self.facts.product(sides) =>
            {
                self.multiply(builder, target, sides, sizes);
                Vec::new()
            }
            _ => return false,
        };
        for (position, element) in elements.into_iter().enumerate() {
            builder.perform(Operator::Write, vec![self.base(target), long(position), element]);
        }
        true
    }
}
