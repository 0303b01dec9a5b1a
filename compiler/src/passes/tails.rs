//! Turns early exits into branches, for the passes that need code without jumps.

use quintet_frontend::ir::{Action, Block, Statement};

/// The block with each exit replaced by what `replacement` gives for it, and whatever the exit
/// would have skipped moved into the other branch. `None` if an exit is inside a loop, or if code
/// would have to be repeated.
pub fn without_exits(
    block: &[Statement],
    replacement: &impl Fn(&Statement) -> Option<Block>,
) -> Option<Block> {
    let has_exit = |statement: &Statement| has_exit(statement, replacement);
    let Some(position) = block.iter().position(has_exit) else { return Some(block.to_vec()) };
    let (exit, rest) = (&block[position], &block[position + 1..]);
    let mut result = block[..position].to_vec();
    let Action::If { condition, then, otherwise } = &exit.action else {
        result.extend(replacement(exit)?);
        return Some(result);
    };
    if !(rest.is_empty() || always_leaves(then) || always_leaves(otherwise)) {
        return None;
    }
    let [then, otherwise] = [then, otherwise].map(|branch| match always_leaves(branch) {
        true => without_exits(branch, replacement),
        false => without_exits(&[branch, rest].concat(), replacement),
    });
    let action = Action::If { condition: condition.clone(), then: then?, otherwise: otherwise? };
    result.push(Statement { action, span: exit.span });
    Some(result)
}

fn has_exit(statement: &Statement, replacement: &impl Fn(&Statement) -> Option<Block>) -> bool {
    if statement.is_loop() {
        // Its `break` and `continue` are its own.
        let is_exit = |inner: &Statement| {
            matches!(inner.action, Action::Return(_)) && replacement(inner).is_some()
        };
        return statement.any(&mut { is_exit });
    }
    replacement(statement).is_some()
        || statement.blocks().flatten().any(|inner| has_exit(inner, replacement))
}

fn always_leaves(block: &[Statement]) -> bool {
    block.iter().any(|statement| match &statement.action {
        Action::If { then, otherwise, .. } => always_leaves(then) && always_leaves(otherwise),
        _ => statement.is_jump() || matches!(statement.action, Action::Unreachable),
    })
}
