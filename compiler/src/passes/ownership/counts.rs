//! Inserts `Retain`, `Release` and `Unshare`, walking backwards with the set of owning locals that
//! are still to be used.

use std::collections::BTreeSet;

use quintet_frontend::ir::{Action, Block, Function, LocalId, Operator, Statement, Variable};
use quintet_frontend::source::Span;

use super::Conventions;
use super::views::Owners;

type Live = BTreeSet<LocalId>;

/// What is live where `break` and `continue` go.
#[derive(Default)]
struct Exits {
    after_break: Live,
    after_continue: Live,
}

pub fn insert(function: &mut Function, owners: &Owners, conventions: &Conventions) {
    let mut body = std::mem::take(&mut function.body);
    let counter = Counter { function, owners, conventions };
    let live = counter.block(&mut body, Live::new(), &Exits::default());
    let parameters =
        function.parameters.iter().copied().filter(|&parameter| counter.owns(parameter));
    release_first(&mut body, &parameters.collect(), &live, Span::default());
    function.body = body;
}

fn count(operator: Operator, local: LocalId, span: Span) -> Statement {
    Statement::apply(None, operator, vec![local.into()], span)
}

/// Releases, at the start of a block, what arrives there and is not used from there on.
fn release_first(block: &mut Block, arriving: &Live, used: &Live, span: Span) {
    if !stops(block) {
        block.splice(
            0..0,
            arriving.difference(used).map(|&local| count(Operator::Release, local, span)),
        );
    }
}

/// Whether a block goes straight to stopping the program, which frees everything anyway.
fn stops(block: &Block) -> bool {
    let is_straight = |statement: &&Statement| matches!(statement.action, Action::Apply { .. });
    block
        .iter()
        .find(|statement| !is_straight(statement))
        .is_some_and(|first| matches!(first.action, Action::Unreachable))
}

struct Counter<'a> {
    function: &'a Function,
    owners: &'a Owners,
    conventions: &'a Conventions,
}

impl Counter<'_> {
    fn owns(&self, local: LocalId) -> bool {
        self.function[local].type_.is_counted() && !self.function[local].is_borrowed
    }

    /// The owning locals that a statement itself needs, once for each use. A view needs its owner.
    fn needed(&self, statement: &Statement) -> Vec<LocalId> {
        let owner = |local: LocalId| match self.owners.get(&local) {
            Some(Variable::Local(owner)) => *owner,
            _ => local,
        };
        statement.reads().into_iter().map(owner).filter(|&local| self.owns(local)).collect()
    }

    /// What is live before a block, without changing it.
    fn live_before(&self, block: &[Statement], mut live: Live, exits: &Exits) -> Live {
        for statement in block.iter().rev() {
            match &statement.action {
                Action::Apply { target: Some(target), .. } => drop(live.remove(target)),
                Action::Apply { .. } | Action::Map { .. } => {}
                Action::If { then, otherwise, .. } => {
                    let mut first = self.live_before(then, live.clone(), exits);
                    live = self.live_before(otherwise, live, exits);
                    live.append(&mut first);
                }
                Action::Loop { .. } | Action::Count { .. } => {
                    live = self.live_at_head(statement, &live)
                }
                Action::Break => live.clone_from(&exits.after_break),
                Action::Continue => live.clone_from(&exits.after_continue),
                Action::Return(_) | Action::Unreachable => live.clear(),
            }
            live.extend(self.needed(statement));
        }
        live
    }

    /// One iteration is enough, since a second would meet the same uses.
    fn live_at_head(&self, statement: &Statement, after: &Live) -> Live {
        let (body, after_continue) = match &statement.action {
            Action::Loop { body, step } => {
                (body, self.live_before(step, Live::new(), &Exits::default()))
            }
            Action::Count { body, .. } => (body, Live::new()),
            _ => return after.clone(),
        };
        let exits = Exits { after_break: after.clone(), after_continue };
        let mut head = self.live_before(body, exits.after_continue.clone(), &exits);
        if let Action::Count { .. } = statement.action {
            head.extend(after);
        }
        head
    }

    /// Inserts the counts, given what is live after the block. Gives what is live before it.
    fn block(&self, block: &mut Block, mut live: Live, exits: &Exits) -> Live {
        // Built backwards, so what must follow a statement is pushed before it.
        let mut reversed = Block::with_capacity(block.len());
        for mut statement in std::mem::take(block).into_iter().rev() {
            let span = statement.span;
            let head = statement.is_loop().then(|| self.live_at_head(&statement, &live));
            match (&mut statement.action, head) {
                (Action::If { then, otherwise, .. }, _) => {
                    let first = self.block(then, live.clone(), exits);
                    let second = self.block(otherwise, live, exits);
                    live = &first | &second;
                    release_first(then, &live, &first, span);
                    release_first(otherwise, &live, &second, span);
                }
                (Action::Loop { body, step }, Some(head)) => {
                    let before_step = self.block(step, head.clone(), &Exits::default());
                    let exits = Exits { after_break: live, after_continue: before_step };
                    let used = self.block(body, exits.after_continue.clone(), &exits);
                    release_first(body, &head, &used, span);
                    live = head;
                }
                (Action::Count { body, .. }, Some(head)) => {
                    // The loop also exits from its head, so a `break` must keep all that is live there.
                    reversed.extend(
                        head.difference(&live).map(|&local| count(Operator::Release, local, span)),
                    );
                    let exits = Exits { after_break: head.clone(), after_continue: head.clone() };
                    let used = self.block(body, head.clone(), &exits);
                    release_first(body, &head, &used, span);
                    live = head;
                }
                (Action::Break, _) => live.clone_from(&exits.after_break),
                (Action::Continue, _) => live.clone_from(&exits.after_continue),
                (Action::Unreachable, _) => live.clear(),
                _ => {
                    self.operation(statement, &mut live, &mut reversed);
                    continue;
                }
            }
            reversed.push(statement);
        }
        reversed.reverse();
        *block = reversed;
        live
    }

    /// Pushes an `Apply` or a `Return` with its counts, last first.
    fn operation(&self, statement: Statement, live: &mut Live, reversed: &mut Block) {
        let span = statement.span;
        let (target, operator) = match &statement.action {
            Action::Apply { target, operator, .. } => {
                (target.filter(|&target| self.owns(target)), Some(operator))
            }
            _ => (None, None),
        };
        if operator.is_none() {
            live.clear();
        }
        let is_unused = target.is_some_and(|target| !live.remove(&target));

        let needed = self.needed(&statement);
        let mut dying: Live =
            needed.iter().copied().filter(|local| !live.contains(local)).collect();
        let mut retains = Vec::new();
        let mut uses = std::collections::HashMap::<LocalId, usize>::new();
        needed.iter().for_each(|&local| *uses.entry(local).or_default() += 1);
        for local in self.conventions.consumed(&statement) {
            // Its count is handed over only if the statement has no other use for it.
            let is_moved = uses.get(&local) == Some(&1) && dying.remove(&local);
            if !is_moved && self.function[local].type_.is_counted() {
                retains.push(count(Operator::Retain, local, span));
            }
        }
        live.extend(needed);

        let releases = dying.into_iter().map(|local| count(Operator::Release, local, span));
        // Nothing runs after a return, and a copy of a part of a variable into it overwrites it.
        if operator.is_none_or(|operator| *operator == Operator::Copy) {
            reversed.extend(
                target.filter(|_| is_unused).map(|target| count(Operator::Release, target, span)),
            );
            reversed.push(statement);
            reversed.extend(releases);
            reversed.extend(retains);
            return;
        }
        reversed.extend(releases);
        match (target, operator.is_some_and(Operator::is_view), is_unused) {
            (Some(target), true, false) => reversed.push(count(Operator::Retain, target, span)),
            (Some(target), false, true) => reversed.push(count(Operator::Release, target, span)),
            _ => {}
        }
        let changed = operator.and_then(Operator::changed_array);
        reversed.push(statement);
        reversed.extend(
            changed.map(|array| Statement::apply(None, Operator::Unshare(array), Vec::new(), span)),
        );
        reversed.extend(retains);
    }
}
