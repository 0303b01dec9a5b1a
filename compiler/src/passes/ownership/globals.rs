//! Moves a value out of a global that is about to be replaced, so that `xs = append(xs, x)` finds
//! one owner there too. Nothing may read the global while it is empty.

use quintet_frontend::ir::{
    self, Action, Function, GlobalId, LocalId, Operator, Statement, Variable,
};

use super::{Conventions, Effects, LOOKAHEAD, UseCounts};

pub fn move_when_replaced(
    function: &mut Function,
    use_counts: &UseCounts,
    conventions: &Conventions,
    effects: &Effects,
) {
    let locals = &function.locals;
    ir::visit_blocks_mut(&mut function.body, &mut |block| {
        // Backwards, because a load that becomes a move goes down to its use.
        for position in (0..block.len()).rev() {
            if let Action::Apply { target: Some(value), operator: Operator::Load(global), .. } =
                block[position].action
                && locals[value.0].type_.is_counted()
                && use_counts.read_count(value) == 1
                && let Some(distance) =
                    distance_to_use(&block[position + 1..], value, global, conventions, effects)
            {
                block[position] = Statement::apply(
                    Some(value),
                    Operator::Take(global),
                    Vec::new(),
                    block[position].span,
                );
                block[position..=position + distance].rotate_left(1);
            }
        }
    });
}

/// The number of statements before the one that consumes `value`, if the move can happen there.
fn distance_to_use(
    following: &[Statement],
    value: LocalId,
    global: GlobalId,
    conventions: &Conventions,
    effects: &Effects,
) -> Option<usize> {
    let following = &following[..following.len().min(LOOKAHEAD)];
    let writes = |statement: &Statement| effects.may_write(statement, Variable::Global(global));
    let distance =
        following.iter().position(|statement| conventions.consumed(statement).contains(&value))?;
    let (before, after) = following.split_at(distance);
    let notices = |statement: &&Statement| {
        writes(statement)
            || effects.may_read(statement, global)
            || statement.any(&mut |inner| inner.is_jump())
    };
    let is_replaced = after.iter().find(notices)?.operator() == Some(&Operator::Store(global));
    (is_replaced && !before.iter().any(writes)).then_some(distance)
}
