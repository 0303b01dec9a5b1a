//! Which locals a function may still read at each point. It errs towards "may".

use std::collections::{BTreeSet, HashSet};

use quintet_frontend::ir::{self, Action, LocalId, Statement};

pub type Live = BTreeSet<LocalId>;

/// Follows only the locals that some loop assigns, so that the sets stay small.
pub struct Liveness {
    followed: HashSet<LocalId>,
}

impl Liveness {
    pub fn of(body: &[Statement]) -> Self {
        fn add(block: &[Statement], is_repeated: bool, followed: &mut HashSet<LocalId>) {
            for statement in block {
                followed.extend(statement.assigned().into_iter().filter(|_| is_repeated));
                let is_repeated = is_repeated || statement.is_loop();
                statement.blocks().for_each(|inner| add(inner, is_repeated, followed));
            }
        }
        let mut followed = HashSet::new();
        add(body, false, &mut followed);
        Self { followed }
    }

    /// Turns what is live after a statement into what is live before it. `at_jumps` is live
    /// wherever a `break` or a `continue` goes.
    pub fn step_back(&self, statement: &Statement, live: &mut Live, at_jumps: &Live) {
        let before = |block: &ir::Block, mut live: Live, at_jumps: &Live| {
            block.iter().rev().for_each(|inner| self.step_back(inner, &mut live, at_jumps));
            live
        };
        match &statement.action {
            Action::If { then, otherwise, .. } => {
                *live = &before(then, live.clone(), at_jumps)
                    | &before(otherwise, live.clone(), at_jumps);
            }
            Action::Break | Action::Continue => live.extend(at_jumps),
            _ => {
                live.extend(
                    statement.blocks().flat_map(|part| before(part, Live::new(), &Live::new())),
                );
                for local in statement.assigned() {
                    live.remove(&local);
                }
            }
        }
        live.extend(statement.reads().into_iter().filter(|local| self.followed.contains(local)));
    }
}
