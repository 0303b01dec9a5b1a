//! Code that estimates, before a loop runs, how long it is.

use quintet_frontend::ir::{Arithmetic, Builder, Comparison, Operand, Operator, Type};

use super::Iteration;
use crate::passes::loops::affine::Affine;
use crate::passes::loops::cost::weight;
use crate::passes::loops::nest::{Loop, Mode, Names, Node};

/// The most that the loop's counter can travel, whatever the counters of these loops round it.
pub fn trip_count_bound(loop_: &Loop, around: &[&Loop]) -> Affine {
    let spans = loop_.entry_constraints();
    let span = spans
        .iter()
        .min_by_key(|span| (span.as_constant().is_none(), span.constant.abs()))
        .cloned();
    around.iter().rev().fold(span.unwrap_or_default() + 1, |span, outer| {
        let is_rising = span.coefficient(outer.counter) > 0;
        span.substitute(
            outer.counter,
            &if is_rising { outer.upper[0].clone() - 1 } else { outer.lower[0].clone() },
        )
    })
}

fn real(builder: &mut Builder, left: Operand, operation: Arithmetic, right: Operand) -> Operand {
    builder.compute(Type::Double, Operator::Arithmetic(operation), vec![left, right])
}

/// Roughly the cycles that these nodes take, as a double.
pub fn work(
    builder: &mut Builder,
    nodes: &[Node],
    iteration: &Iteration,
    names: &Names,
) -> Operand {
    of_nodes(builder, nodes, &[], iteration, names)
}

/// As `work`, for a loop whose counter travels that far.
pub(super) fn of_iterations(
    builder: &mut Builder,
    loop_: &Loop,
    length: Operand,
    iteration: &Iteration,
    names: &Names,
) -> Operand {
    of_loop(builder, &[loop_], length, iteration, names)
}

/// The work of the last of these loops, which lies inside the others.
fn of_loop(
    builder: &mut Builder,
    loops: &[&Loop],
    length: Operand,
    iteration: &Iteration,
    names: &Names,
) -> Operand {
    let loop_ = loops[loops.len() - 1];
    let length = builder.extreme(length, Comparison::Greater, Operand::Long(0));
    let length = builder.compute(Type::Double, Operator::Convert, vec![length]);
    let iterations =
        real(builder, length, Arithmetic::Multiply, Operand::Double(1.0 / loop_.step as f64));
    let each = of_nodes(builder, loop_.body(), loops, iteration, names);
    real(builder, iterations, Arithmetic::Multiply, each)
}

fn of_nodes(
    builder: &mut Builder,
    nodes: &[Node],
    around: &[&Loop],
    iteration: &Iteration,
    names: &Names,
) -> Operand {
    fn flattened<'a>(nodes: &'a [Node], found: &mut Vec<&'a Node>) {
        for node in nodes {
            found.push(node);
            node.bodies()
                .filter(|_| node.as_loop().is_none())
                .for_each(|body| flattened(body, found));
        }
    }
    let mut own = Vec::new();
    flattened(nodes, &mut own);
    let is_wide =
        around.iter().any(|outer| matches!(outer.mode, Mode::Vector(_) | Mode::Strip(..)));
    let operations: f64 = own.iter().map(|node| weight(node, names)).sum();
    let mut total = Operand::Double(operations * if is_wide { 0.15 } else { 0.4 });
    for inner in own.into_iter().filter_map(Node::as_loop) {
        let length = iteration.value(builder, &trip_count_bound(inner, around));
        let cycles = of_loop(builder, &[around, &[inner]].concat(), length, iteration, names);
        total = real(builder, total, Arithmetic::Add, cycles);
    }
    total
}
