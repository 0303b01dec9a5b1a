//! Computes on small matrices as one vector each.

use std::collections::HashMap;

use quintet_frontend::ir::{
    Action, Arithmetic, Builder, Indexing, LaneOperation, LocalId, Operand, Operator, Statement,
    Type, Variable,
};

use super::frames::{Frames, long};
use super::shapes::Sizes;

fn apply(
    builder: &mut Builder,
    lanes: &Type,
    operation: LaneOperation,
    operands: Vec<Operand>,
) -> Operand {
    builder.compute(lanes.clone(), Operator::Lanes(operation), operands)
}

impl Frames<'_> {
    fn lanes(&self, builder: &Builder, array: &Operand) -> Type {
        self.element(builder, array).lanes(self.shape(array).iter().product())
    }

    fn read_whole(&self, builder: &mut Builder, array: &Operand, base: Operand) -> Operand {
        let lanes = self.lanes(builder, array);
        apply(
            builder,
            &lanes,
            LaneOperation::Read,
            vec![base, long(0), long(1), Operand::Bool(true)],
        )
    }

    fn write_whole(&self, builder: &mut Builder, target: &Operand, values: Operand) {
        let operands = vec![self.base(target), long(0), long(1), Operand::Bool(true), values];
        builder.perform(Operator::Lanes(LaneOperation::Write), operands);
    }

    pub(super) fn copy(&self, builder: &mut Builder, target: &Operand, source: Operand) {
        let values = self.read_whole(builder, target, source);
        self.write_whole(builder, target, values);
    }

    /// Adds the first term of every element's sum, then the second, and so on.
    pub(super) fn multiply(
        &self,
        builder: &mut Builder,
        target: &Operand,
        sides: [(&Operand, bool); 2],
        [rows, inner, columns]: Sizes,
    ) {
        let lanes = self.lanes(builder, target);
        let whole = sides.map(|(side, _)| self.read_whole(builder, side, self.base(side)));
        let mut sum = Operand::Zero(lanes.clone());
        for term in 0..inner {
            let factors = [0, 1].map(|side| {
                let source = |at: usize| match (side, sides[side].1, at / columns, at % columns) {
                    (0, false, row, _) => row * inner + term,
                    (0, true, row, _) => term * rows + row,
                    (_, false, _, column) => term * columns + column,
                    (_, true, _, column) => column * inner + term,
                };
                let shuffle = LaneOperation::Shuffle((0..rows * columns).map(source).collect());
                apply(builder, &lanes, shuffle, vec![whole[side].clone()])
            });
            let products = builder.in_all_lanes(
                lanes.clone(),
                Operator::Arithmetic(Arithmetic::Multiply),
                factors.into(),
            );
            sum = builder.in_all_lanes(
                lanes.clone(),
                Operator::Arithmetic(Arithmetic::Add),
                vec![sum, products],
            );
        }
        self.write_whole(builder, target, sum);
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
        let target = Some(Operand::from(*target)).filter(|target| self.buffer(target).is_some())?;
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

        let lanes = self.lanes(builder, &target);
        let mut values: HashMap<LocalId, Operand> = HashMap::new();
        let widened =
            |builder: &mut Builder, values: &HashMap<LocalId, Operand>, operand: &Operand| {
                let known = operand.local().and_then(|local| values.get(&local).cloned());
                known.unwrap_or_else(|| {
                    apply(builder, &lanes, LaneOperation::Splat, vec![operand.clone()])
                })
            };
        for step in steps {
            let Action::Apply { target: Some(result), operator, operands } = &step.action else {
                continue;
            };
            let value = match operator {
                Operator::Element(_) => self.read_whole(builder, &target, self.base(&operands[0])),
                Operator::Copy => widened(builder, &values, &operands[0]),
                _ => {
                    let operands =
                        operands.iter().map(|operand| widened(builder, &values, operand)).collect();
                    builder.in_all_lanes(lanes.clone(), operator.clone(), operands)
                }
            };
            values.insert(*result, value);
        }
        let result = widened(builder, &values, &stored[1]);
        self.write_whole(builder, &target, result);
        Some(())
    }
}
