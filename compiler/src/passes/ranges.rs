//! Makes `for i in range(...)` count, and not build the array first.

use quintet_frontend::ir::{
    self, Action, Arithmetic, Block, Builder, Comparison, Function, Indexing, Intrinsic, Operand,
    Operator, Program, Statement, Type,
};

pub fn run(program: &mut Program) {
    let is_range = |function: &Function| function.intrinsic == Some(Intrinsic::Range);
    let ranges: Vec<bool> = program.functions.iter().map(is_range).collect();
    for function in &mut program.functions {
        ir::rewrite(function, |builder, mut statement| {
            if let Some((start, bounds)) = counted_range(&builder.block, &statement, &ranges)
                && count(builder, &mut statement, bounds)
            {
                builder.block.drain(start..start + 3);
            } else {
                builder.block.push(statement);
            }
        });
    }
}

/// Where the call of `range`, its copy and its length stand before this loop over it, and the
/// call's arguments. Only conversions of the loop's variables come between.
fn counted_range(
    before: &Block,
    loop_: &Statement,
    ranges: &[bool],
) -> Option<(usize, Vec<Operand>)> {
    const MOST_BETWEEN: usize = 8;
    let Action::Count { length: Operand::Local(length), body, .. } = &loop_.action else {
        return None;
    };
    let is_length = |statement: &Statement| statement.assigned() == [*length];
    let distance = before.iter().rev().take(MOST_BETWEEN).position(is_length)?;
    let start = before.len().checked_sub(distance + 3)?;
    let [call, copy, measure] = &before[start..start + 3] else { return None };
    let Action::Apply { operator: Operator::Call(callee), operands, .. } = &call.action else {
        return None;
    };
    let item = body.first()?;
    let overwrites_bound = |statement: &Statement| {
        statement.any(&mut |inner| {
            inner.assigned().iter().any(|&local| operands.contains(&local.into()))
        })
    };
    let is_match = ranges[callee.0]
        && copy.operator() == Some(&Operator::Copy)
        && copy.reads() == call.assigned()
        && measure.reads() == copy.assigned()
        && item.operator() == Some(&Operator::Element(Indexing::Flat))
        && item.reads().first() == copy.assigned().first()
        && !before[start + 3..].iter().any(overwrites_bound);
    is_match.then(|| (start, operands.clone()))
}

/// Takes the loop's body, unless the step is one that could carry the count past the type's end.
fn count(builder: &mut Builder, loop_: &mut Statement, bounds: Vec<Operand>) -> bool {
    let type_ = builder.function.type_of(&bounds[0]);
    let (start, end, step) = match &bounds[..] {
        [end] => (Operand::Zero(type_.clone()), end.clone(), Some(1)),
        [start, end, step] => (start.clone(), end.clone(), step.integer()),
        _ => return false,
    };
    let is_safe = |step: &i64| match end.integer() {
        _ if type_ == Type::Int || step.unsigned_abs() == 1 => true,
        end => end.is_some_and(|end| end.checked_add(*step).is_some()),
    };
    let (Some(step), Action::Count { body: original, .. }) =
        (step.filter(|&step| step != 0).filter(is_safe), &mut loop_.action)
    else {
        return false;
    };
    let mut widened = |bound: Operand| match type_ {
        Type::Int => builder.compute(Type::Long, Operator::Convert, vec![bound]),
        _ => builder.compute(Type::Long, Operator::Copy, vec![bound]),
    };
    let (start, end) = (widened(start), widened(end));
    let item = original.remove(0).assigned()[0];
    let variable = original.first().and_then(|store| store.assigned().pop());
    let name = variable.and_then(|variable| builder.function[variable].name.clone());
    let cursor = builder.function.add_local(Some(name.unwrap_or("range".into())), Type::Long);
    builder.assign(cursor, Operator::Copy, vec![start]);
    let body = builder.nested(|builder| {
        let comparison = if step > 0 { Comparison::Less } else { Comparison::Greater };
        let goes_on = builder.compare(cursor.into(), comparison, end);
        builder.either(goes_on, |_| {}, |builder| builder.push(Action::Break));
        let operator = if type_ == Type::Int { Operator::Convert } else { Operator::Copy };
        builder.assign(item, operator, vec![cursor.into()]);
        builder.block.append(original);
    });
    let step = builder.nested(|builder| {
        let operands = vec![cursor.into(), Operand::Long(step)];
        builder.assign(cursor, Operator::Arithmetic(Arithmetic::Add), operands);
    });
    builder.push(Action::Loop { body, step });
    true
}
