//! Computes a map's elements inside the one map that uses them.

use quintet_frontend::ir::{self, Action, Operand, Operator, Statement};

use super::{Fusion, Window};

/// A longer body would cost more to compile than its one temporary does to fill.
const MOST_STATEMENTS: usize = 300;

pub fn step(fusion: &mut Fusion, window: &mut Window, mut statement: Statement) -> Statement {
    if !matches!(statement.action, Action::Map { .. }) || !has_no_effects(fusion, &statement) {
        return statement;
    }
    let Action::Map { inputs, body, .. } = &mut statement.action else { return statement };
    for array in inputs.iter().map(|(_, array)| array.clone()).collect::<Vec<_>>() {
        let Some(first) = inputs.iter().position(|(_, other)| *other == array) else { continue };
        let uses = inputs.iter().filter(|(_, other)| *other == array).count();
        let Some(producer) = take_map(fusion, window, &array, uses, ir::size(body)) else {
            continue;
        };
        let Action::Map { inputs: own, body: mut computation, result, .. } = producer.action else {
            unreachable!("a map was taken")
        };
        for (element, _) in inputs.extract_if(.., |(_, other)| *other == array) {
            let operands = vec![result.clone()];
            computation.push(Statement::apply(
                Some(element),
                Operator::Copy,
                operands,
                producer.span,
            ));
        }
        inputs.splice(first..first, own);
        body.splice(0..0, computation);
        fusion.remark(
            window.function,
            producer.span,
            "is fused with the operation that uses it, and makes no array",
        );
    }
    statement
}

/// Takes out the map that gives this array, if it can run here instead. Its test of shapes stays,
/// so that a mismatch names its own line.
fn take_map(
    fusion: &Fusion,
    window: &mut Window,
    array: &Operand,
    uses: usize,
    joining: usize,
) -> Option<Statement> {
    let (positions, source) = window.sole_source(array, uses)?;
    let position = *positions.last()?;
    let Action::Map { inputs, body, .. } = &source.action else { return None };
    if ir::size(body) + joining > MOST_STATEMENTS || !can_sink(fusion, window, &positions) {
        return None;
    }
    let arrays: Vec<Operand> = inputs.iter().map(|(_, array)| array.clone()).collect();
    let map = window.take(&positions);
    leave_shape_check(window, position, arrays, &map);
    Some(map)
}

pub fn leave_shape_check(
    window: &mut Window,
    position: usize,
    mut arrays: Vec<Operand>,
    map: &Statement,
) {
    arrays.dedup();
    if arrays.len() > 1 {
        arrays.iter().for_each(|array| window.add_read(array));
        window.replace(
            position,
            Some(Statement::apply(None, Operator::RequireSameShape, arrays, map.span)),
        );
    }
}

/// Whether the last of these statements can move to the end of the window with no visible
/// difference. The others only copy its value.
pub fn can_sink(fusion: &Fusion, window: &Window, positions: &[usize]) -> bool {
    let Some(&first) = positions.last() else { return true };
    let function = &*window.function;
    // A named value comes from an earlier line, whose faults must be reported before this line's.
    let is_named = |statement: &Statement| {
        statement.assigned().iter().any(|&local| function[local].name.is_some())
    };
    let is_kept = positions.iter().filter_map(|&position| window.get(position)).any(is_named);
    let mut may_stop = |inner: &Statement| inner.may_stop(function) || !inner.callees().is_empty();
    let mut computation = window.get(first).into_iter().flat_map(Statement::blocks).flatten();
    let mut statements =
        window.get(first).into_iter().chain(window.after(first).map(|(_, later)| later));
    !(is_kept && computation.any(|statement| statement.any(&mut may_stop)))
        && statements.all(|statement| has_no_effects(fusion, statement))
}

fn has_no_effects(fusion: &Fusion, statement: &Statement) -> bool {
    !statement.any(&mut |inner| {
        let has_effect = inner.operator().is_some_and(Operator::meets_world)
            || inner.is_jump()
            || inner.writes().any(|written| written.global().is_some());
        has_effect
            || !matches!(inner.operator(), Some(Operator::Delegate(..)))
                && fusion
                    .effects
                    .of_callees(inner)
                    .any(|summary| summary.meets_world || !summary.writes.is_empty())
    })
}
