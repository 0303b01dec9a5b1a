//! Finds the parts and globals that can be read without a count: those whose every use comes
//! before anything can change what they were read from.

use std::collections::{HashMap, HashSet};

use quintet_frontend::ir::{self, Action, Function, LocalId, Operator, Statement, Variable};

use super::{Effects, LOOKAHEAD, UseCounts};

/// What each borrowed view was read from: a global, or a local that must outlive the view.
pub type Owners = HashMap<LocalId, Variable>;

pub fn borrow(
    function: &mut Function,
    use_counts: &UseCounts,
    consumed: &HashSet<LocalId>,
    effects: &Effects,
) -> Owners {
    let mut finder = Finder { function, use_counts, consumed, effects, owners: Owners::new() };
    finder.block(&function.body);
    let owners = finder.owners;
    owners.keys().for_each(|&view| function[view].is_borrowed = true);
    owners
}

struct Finder<'a> {
    function: &'a Function,
    use_counts: &'a UseCounts,
    /// The locals whose counts something takes over.
    consumed: &'a HashSet<LocalId>,
    effects: &'a Effects,
    owners: Owners,
}

impl Finder<'_> {
    fn block(&mut self, block: &[Statement]) {
        for (position, statement) in block.iter().enumerate() {
            if let Some((view, owner)) = self.view(statement)
                && self.is_left_alone(&block[position + 1..], view, owner)
            {
                self.owners.insert(view, owner);
            }
            statement.blocks().for_each(|inner| self.block(inner));
        }
    }

    fn view(&self, statement: &Statement) -> Option<(LocalId, Variable)> {
        let Action::Apply { target: Some(view), operator, operands } = &statement.action else {
            return None;
        };
        if !(operator.is_view()
            && self.function[*view].type_.is_counted()
            && self.use_counts.write_count(*view) == 1)
        {
            return None;
        }
        // A view that is consumed needs its own count anyway, and must not keep its owner alive.
        if self.consumed.contains(view) {
            return None;
        }
        let source = match operator {
            Operator::Load(global) => return Some((*view, Variable::Global(*global))),
            _ => operands[0].local()?,
        };
        Some((*view, self.owners.get(&source).copied().unwrap_or(Variable::Local(source))))
    }

    fn is_left_alone(&self, following: &[Statement], view: LocalId, owner: Variable) -> bool {
        let mut remaining = self.use_counts.read_count(view);
        for statement in following.iter().take(LOOKAHEAD) {
            if remaining == 0 || self.effects.may_write(statement, owner) {
                break;
            }
            ir::visit(std::slice::from_ref(statement), &mut |inner| {
                remaining -= inner.reads().into_iter().filter(|&local| local == view).count();
            });
        }
        remaining == 0
    }
}
