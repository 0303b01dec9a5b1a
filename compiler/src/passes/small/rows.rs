//! Computes on small matrices a row at a time, in vectors.

use std::collections::HashMap;

use super::frames::{Frames, long};
use super::shapes::Sizes;
use crate::ir::{
    Action, Arithmetic, Builder, Indexing, LaneOperation, LocalId, Operand, Operator, Statement,
    Type, Variable,
};

fn apply(
    builder: &mut Builder,
    row: &Type,
    operation: LaneOperation,
    operands: Vec<Operand>,
) -> Operand {
    builder.compute(row.clone(), Operator::Lanes(operation), operands)
}

fn each(
    builder: &mut Builder,
    row: &Type,
    operator: Operator,
    mut operands: Vec<Operand>,
) -> Operand {
    operands.push(Operand::Bool(true));
    apply(builder, row, LaneOperation::Each(operator.into()), operands)
}

fn read(
    builder: &mut Builder,
    row: &Type,
    base: Operand,
    start: usize,
    distance: usize,
) -> Operand {
    apply(
        builder,
        row,
        LaneOperation::Read,
        vec![base, long(start), long(distance), Operand::Bool(true)],
    )
}

fn write(builder: &mut Builder, base: Operand, start: usize, values: Operand) {
    builder.perform(
        Operator::Lanes(LaneOperation::Write),
        vec![base, long(start), long(1), Operand::Bool(true), values],
    );
}

impl Frames<'_> {
    /// The type of one of its rows, and where each starts.
    fn rows(
        &self,
        builder: &Builder,
        array: &Operand,
    ) -> (Type, impl Iterator<Item = usize> + use<>) {
        let shape = self.shape(array);
        let width = shape[shape.len() - 1];
        (self.element(builder, array).lanes(width), (0..shape.iter().product()).step_by(width))
    }

    pub(super) fn copy(&self, builder: &mut Builder, target: &Operand, source: Operand) {
        let (row, starts) = self.rows(builder, target);
        for start in starts {
            let values = read(builder, &row, source.clone(), start, 1);
            write(builder, self.base(target), start, values);
        }
    }

    /// Each row of the result is a sum of multiples of the right side's rows.
    pub(super) fn multiply(
        &self,
        builder: &mut Builder,
        target: &Operand,
        [left, right]: [(&Operand, bool); 2],
        [rows, inner, columns]: Sizes,
    ) {
        let lanes = self.element(builder, target).lanes(columns);
        for row in 0..rows {
            let mut sum = Operand::Zero(lanes.clone());
            for term in 0..inner {
                let factor = self.read(
                    builder,
                    left.0,
                    if left.1 { term * rows + row } else { row * inner + term },
                );
                let factor = apply(builder, &lanes, LaneOperation::Splat, vec![factor]);
                let (start, distance) = if right.1 { (term, inner) } else { (term * columns, 1) };
                let other = read(builder, &lanes, self.base(right.0), start, distance);
                let product = each(
                    builder,
                    &lanes,
                    Operator::Arithmetic(Arithmetic::Multiply),
                    vec![factor, other],
                );
                sum = each(
                    builder,
                    &lanes,
                    Operator::Arithmetic(Arithmetic::Add),
                    vec![sum, product],
                );
            }
            write(builder, self.base(target), row * columns, sum);
        }
    }

    /// Writes out the loop of a map into the frame, if it only does arithmetic on floats of one type.
    pub(super) fn map(&self, builder: &mut Builder, loop_: &Statement) -> Option<()> {
        let Action::Count { index, body, .. } = &loop_.action else { return None };
        let (store, steps) = body.split_last()?;
        let Action::Apply {
            operator: Operator::StoreElement(Variable::Local(target), Indexing::Flat),
            operands: stored,
            ..
        } = &store.action
        else {
            return None;
        };
        let (target, buffer) = (Operand::from(*target), self.buffer(&(*target).into())?);
        let element = Some(self.element(builder, &target)).filter(Type::is_real)?;
        let is_simple = |step: &Statement| match &step.action {
            Action::Apply { target: Some(result), operator, operands }
                if builder.function[*result].type_ == element =>
            {
                match operator {
                    Operator::Element(Indexing::Flat) => operands[1] == (*index).into(),
                    _ => matches!(
                        operator,
                        Operator::Copy | Operator::Arithmetic(_) | Operator::Mathematics(_)
                    ),
                }
            }
            _ => false,
        };
        steps.iter().all(is_simple).then_some(())?;

        let (row, starts) = self.rows(builder, &target);
        for start in starts {
            let mut values: HashMap<LocalId, Operand> = HashMap::new();
            let widened =
                |builder: &mut Builder, values: &HashMap<LocalId, Operand>, operand: &Operand| {
                    let known = operand.local().and_then(|local| values.get(&local).cloned());
                    known.unwrap_or_else(|| {
                        apply(builder, &row, LaneOperation::Splat, vec![operand.clone()])
                    })
                };
            for step in steps {
                let Action::Apply { target: Some(result), operator, operands } = &step.action
                else {
                    continue;
                };
                let value = match operator {
                    Operator::Element(_) => read(builder, &row, self.base(&operands[0]), start, 1),
                    Operator::Copy => widened(builder, &values, &operands[0]),
                    _ => {
                        let operands = operands
                            .iter()
                            .map(|operand| widened(builder, &values, operand))
                            .collect();
                        each(builder, &row, operator.clone(), operands)
                    }
                };
                values.insert(*result, value);
            }
            let result = widened(builder, &values, &stored[1]);
            write(builder, buffer.clone(), start, result);
        }
        Some(())
    }
}
