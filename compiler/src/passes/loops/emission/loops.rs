//! Writes one loop in its mode, shared among threads and split at its pivot as the plan says.

use std::rc::Rc;

use quintet_frontend::ir::{
    Arithmetic, Builder, Comparison, LaneOperation, LibCall, Operand, Operator, Type,
};

use super::operations::{both, splat};
use super::{Emitter, Iteration, Lanes, finish, work};
use crate::passes::loops::nest::{Loop, Mode};
use crate::passes::loops::scalars;

/// The cycles of work that justify threads: many times what it costs to wake one.
const WORTH_THREADS: f64 = 120_000.0;

/// The counter's first value, and the value that it stays below.
type Range = [Operand; 2];

fn with_counter(iterations: &[Iteration], loop_: &Loop, value: &Operand) -> Vec<Iteration> {
    let mut iterations = iterations.to_vec();
    iterations
        .iter_mut()
        .for_each(|iteration| drop(iteration.symbols.insert(loop_.counter, value.clone())));
    iterations
}

/// Runs `body` with the start of each whole group of that many, and gives where they end.
fn groups(
    builder: &mut Builder,
    [start, end]: Range,
    size: i64,
    body: impl FnOnce(&mut Builder, Operand),
) -> Operand {
    let span = builder.long(end, Arithmetic::Subtract, start.clone());
    let count = builder.long(span, Arithmetic::Divide, Operand::Long(size));
    let start_of = |builder: &mut Builder, group| {
        let offset = builder.long(group, Arithmetic::Multiply, Operand::Long(size));
        builder.long(start.clone(), Arithmetic::Add, offset)
    };
    builder.count(count.clone(), |builder, group| {
        let first = start_of(builder, group);
        body(builder, first);
    });
    start_of(builder, count)
}

impl Emitter<'_> {
    pub(super) fn loop_(&self, builder: &mut Builder, loop_: &Loop, iterations: &[Iteration]) {
        builder.span = loop_.span;
        if let Mode::Strip(count, first) = loop_.mode {
            let in_lanes = |iteration: &Iteration| {
                let lower = loop_
                    .lower
                    .iter()
                    .filter(|&bound| *bound != first.into())
                    .cloned()
                    .collect::<Vec<_>>();
                let start = (!lower.is_empty())
                    .then(|| iteration.extreme(builder, &lower, Comparison::Greater));
                let end = iteration.extreme(builder, &loop_.upper, Comparison::Less);
                self.in_lanes(
                    builder,
                    loop_,
                    iteration,
                    (iteration.symbols[&first].clone(), count),
                    [start, Some(end)],
                )
            };
            let iterations = iterations.iter().map(in_lanes).collect();
            return self.scope(builder, &loop_.scope, iterations);
        }
        let start = iterations[0].extreme(builder, &loop_.lower, Comparison::Greater);
        let end = iterations[0].extreme(builder, &loop_.upper, Comparison::Less);
        let Some(pivot) = &loop_.pivot else {
            return self.parallel(builder, loop_, iterations, [start, end]);
        };
        // One copy of the code serves three ranges: before the pivot, the pivot, and after it.
        let pivot = iterations[0].value(builder, pivot);
        builder.count(Operand::Long(3), |builder, part| {
            let [is_first, is_last] = [0, 2]
                .map(|own| builder.compare(part.clone(), Comparison::Equal, Operand::Long(own)));
            let after = builder.long(pivot, Arithmetic::Add, part);
            let before = builder.long(after.clone(), Arithmetic::Subtract, Operand::Long(1));
            let (from, to) = (
                builder.select(is_first, start.clone(), before),
                builder.select(is_last, end.clone(), after),
            );
            let range = [
                builder.extreme(from, Comparison::Greater, start),
                builder.extreme(to, Comparison::Less, end),
            ];
            self.parallel(builder, loop_, iterations, range);
        });
    }

    /// Shares the range among the threads, if the loop allows it and the work is worth it.
    fn parallel(
        &self,
        builder: &mut Builder,
        loop_: &Loop,
        iterations: &[Iteration],
        range: Range,
    ) {
        if !(loop_.is_threaded && self.may_thread) {
            return self.range(builder, loop_, iterations, range);
        }
        let (mut part, mut inner) = (builder.function.outlined("part"), iterations[0].clone());
        let bounds = [(); 2].map(|()| part.add_parameter(Type::Long).into());
        let captured = inner.pass_to(&mut part, builder.function);
        let mut body = Builder::new(&mut part, loop_.span);
        self.range(&mut body, loop_, &[inner], bounds);
        finish(body, None);
        let part = self.added.add(part);

        let length = builder.long(range[1].clone(), Arithmetic::Subtract, range[0].clone());
        let work = work::of_iterations(builder, loop_, length, &iterations[0], self.names);
        let is_large = builder.compare(work, Comparison::Greater, Operand::Double(WORTH_THREADS));
        let grain = match loop_.mode {
            Mode::Jammed(together) | Mode::Vector(together) => together as i64,
            _ => loop_.step,
        };
        let own = [&range[..], &[Operand::Long(grain)]].concat();
        let native = Rc::new(builder.signature(LibCall::Parallel, &own, Type::Void));
        builder.either(
            is_large,
            |builder| {
                builder.perform(Operator::Delegate(part, native), [own, captured.clone()].concat())
            },
            |builder| builder.perform(Operator::Call(part), [&range[..], &captured].concat()),
        );
    }

    fn range(
        &self,
        builder: &mut Builder,
        loop_: &Loop,
        iterations: &[Iteration],
        [start, end]: Range,
    ) {
        let one_by_one = |builder: &mut Builder, start: Operand| {
            let end = builder.long(end.clone(), Arithmetic::Add, Operand::Long(loop_.step - 1));
            groups(builder, [start, end], loop_.step, |builder, value| {
                self.scope(builder, &loop_.scope, with_counter(iterations, loop_, &value));
            });
        };
        let (Mode::Jammed(together) | Mode::Vector(together)) = loop_.mode else {
            return one_by_one(builder, start);
        };
        let vectors = |builder: &mut Builder, first: Operand, end: Option<Operand>| {
            let in_lanes = |iteration| {
                self.in_lanes(
                    builder,
                    loop_,
                    iteration,
                    (first.clone(), together),
                    [None, end.clone()],
                )
            };
            let iterations = iterations.iter().map(in_lanes).collect();
            self.scope(builder, &loop_.scope, iterations);
        };
        let has_iterations = builder.compare(start.clone(), Comparison::Less, end.clone());
        builder.when(has_iterations, |builder| {
            let rest = groups(builder, [start, end.clone()], together as i64, |builder, first| {
                if loop_.mode == Mode::Vector(together) {
                    return vectors(builder, first, None);
                }
                let copy = |offset| {
                    let value = builder.long(first.clone(), Arithmetic::Add, Operand::Long(offset));
                    with_counter(iterations, loop_, &value)
                };
                let copies = (0..together as i64).flat_map(copy).collect();
                self.scope(builder, &loop_.scope, copies);
            });
            if loop_.mode == Mode::Vector(together) {
                let has_rest = builder.compare(rest.clone(), Comparison::Less, end.clone());
                builder.when(has_rest, |builder| vectors(builder, rest, Some(end.clone())));
            } else {
                one_by_one(builder, rest);
            }
        });
    }

    /// A vector iteration: the counter in that many lanes from `first`, masked to these bounds.
    fn in_lanes(
        &self,
        builder: &mut Builder,
        loop_: &Loop,
        iteration: &Iteration,
        (first, count): (Operand, usize),
        bounds: [Option<Operand>; 2],
    ) -> Iteration {
        let mut mask = Operand::Bool(true);
        for (bound, comparison) in
            bounds.into_iter().zip([Comparison::GreaterOrEqual, Comparison::Less])
        {
            let Some(bound) = bound else { continue };
            // Lanes are counted in ints, which need fewer registers.
            let lane = builder.long(bound, Arithmetic::Subtract, first.clone());
            let lane = builder.extreme(lane, Comparison::Greater, Operand::Long(0));
            let lane = builder.extreme(lane, Comparison::Less, Operand::Long(count as i64));
            let lane = builder.compute(Type::Int, Operator::Narrow, vec![lane]);
            let sequence = Operator::Lanes(LaneOperation::Sequence);
            let lanes = builder.compute(
                Type::Int.lanes(count),
                sequence,
                vec![Operand::Int(0), Operand::Int(1)],
            );
            let operands = vec![lanes, splat(builder, lane, count)];
            let is_inside = builder.in_all_lanes(
                Type::Bool.lanes(count),
                Operator::Compare(comparison),
                operands,
            );
            mask = both(builder, mask, is_inside);
        }
        let varying = Rc::new(scalars::varying(loop_.body(), loop_.counter));
        let mut iteration = with_counter(std::slice::from_ref(iteration), loop_, &first).remove(0);
        iteration.lanes =
            Some(Lanes { counter: loop_.counter, count, varying, mask, is_in_branch: false });
        iteration
    }
}
