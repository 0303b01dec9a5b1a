//! Chooses the locals to keep in the frame: those for which that saves allocations.

use std::collections::{BTreeMap, BTreeSet};

use quintet_frontend::ir::{Action, Function, LocalId, Operand, Operator, Statement};

use super::shapes::Facts;
use super::{Algebra, algebra};

/// Up to this length the runtime adds a product's terms in the same order as we do.
const MOST_MULTIPLICATIONS: usize = 64;

/// The loop depths at which one local is assigned and used.
#[derive(Default)]
struct History {
    /// It is given an array that would be allocated for it.
    made: Vec<usize>,
    /// It is needed on the heap.
    escapes: Vec<usize>,
    deepest_use: usize,
    is_unfit: bool,
}

pub fn choose(function: &Function, facts: &Facts) -> BTreeSet<LocalId> {
    let mut histories = BTreeMap::new();
    record(&function.body, function, facts, 0, &mut histories);

    let saves = |(local, history): &(LocalId, History)| {
        let History { made, escapes, deepest_use, is_unfit } = history;
        let Some(&deepest) = made.iter().max() else { return false };
        let at_deepest =
            |depths: &[usize]| depths.iter().filter(|&&depth| depth == deepest).count();
        !is_unfit
            && !function.parameters.contains(local)
            && escapes.iter().all(|&depth| depth <= deepest)
            && at_deepest(escapes) <= at_deepest(made)
            // A table that a loop only looks into is better left to the loop optimiser.
            && (deepest > 0 || *deepest_use == 0 && escapes.is_empty())
    };
    histories.into_iter().filter(saves).map(|(local, _)| local).collect()
}

/// Whether the statement is a product or a transpose that can be written out.
pub fn is_unrolled(statement: &Statement, function: &Function, facts: &Facts) -> bool {
    let is_small = |operand: &Operand| facts.small_shape(operand).is_some();
    let gives_small = statement.assigned().iter().all(|&target| is_small(&target.into()));
    match algebra(statement).filter(|_| gives_small) {
        Some(Algebra::Product(sides)) => {
            // An integer product must not fail when only a partial sum overflows, so the runtime does it.
            function.type_of(sides[0].0).element().is_some_and(|element| element.is_real())
                && sides.iter().all(|(side, _)| is_small(side))
                && facts.product(sides).is_some_and(|(sizes, _)| {
                    sizes.iter().product::<usize>() <= MOST_MULTIPLICATIONS
                })
        }
        Some(Algebra::Transpose(matrix)) => {
            facts.small_shape(matrix).is_some_and(|shape| shape.len() == 2)
        }
        None => false,
    }
}

/// Whether a statement can take its arrays from the frame.
pub fn reads_in_place(statement: &Statement, function: &Function, facts: &Facts) -> bool {
    match &statement.action {
        Action::Apply { operator: Operator::RequireSameShape, operands, .. } => {
            operands.iter().all(|array| facts.shape(array) == facts.shape(&operands[0]))
        }
        Action::Apply { operator: Operator::Copy, target: Some(target), .. } => {
            facts.small_shape(&(*target).into()).is_some()
        }
        Action::Apply {
            operator: Operator::Element(_) | Operator::Extent(_) | Operator::Length,
            ..
        } => true,
        Action::Apply { operator: Operator::StoreElement(..), operands, .. } => {
            operands.last().is_some_and(|value| function.type_of(value).is_plain())
        }
        _ => is_unrolled(statement, function, facts),
    }
}

fn record(
    block: &[Statement],
    function: &Function,
    facts: &Facts,
    depth: usize,
    histories: &mut BTreeMap<LocalId, History>,
) {
    let is_candidate = |local: &LocalId| {
        facts.small_shape(&(*local).into()).is_some()
            && function[*local].type_.element().is_some_and(|element| element.is_number())
    };
    for statement in block {
        for local in statement.reads().into_iter().filter(is_candidate) {
            let history = histories.entry(local).or_default();
            history.deepest_use = history.deepest_use.max(depth);
            history.escapes.extend((!reads_in_place(statement, function, facts)).then_some(depth));
            history.is_unfit |= matches!(statement.operator(), Some(Operator::TakeElement(_)));
        }
        for local in statement.assigned().into_iter().filter(is_candidate) {
            let is_made = match statement.operator() {
                Some(Operator::ArrayOf(_) | Operator::NewArray { .. }) => true,
                Some(Operator::Copy) => histories
                    .get(&statement.reads()[0])
                    .is_some_and(|source| !source.made.is_empty()),
                _ => is_unrolled(statement, function, facts),
            };
            histories.entry(local).or_default().made.extend(is_made.then_some(depth));
        }
        // A map's loop is over the few elements themselves.
        let is_short = matches!(&statement.action, Action::Count { length, .. } if facts.is_small_number(length));
        let inner = depth + usize::from(statement.is_loop() && !is_short);
        statement.blocks().for_each(|block| record(block, function, facts, inner, histories));
    }
}
