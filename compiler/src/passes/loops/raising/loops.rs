//! Reads a loop's head as a counter between two bounds.

use std::collections::BTreeSet;

use quintet_frontend::ir::{Action, Block, LocalId, Operand, Operator, Statement, Variable};

use super::{Attempt, Counter, Known, Raiser, assigned_in, obstacle, quoted};
use crate::passes::loops::affine::{self, Affine, Symbol, System};
use crate::passes::loops::nest::{self, Loop, Meaning, Mode, Node, Scope};
use crate::passes::tails::without_exits;

const NOT_COUNTED: &str =
    "its condition is not one comparison of a counter with a whole number that stays the same";

impl Raiser<'_> {
    pub(super) fn counted_loop(
        &mut self,
        index: LocalId,
        length: &Operand,
        body: &Block,
        whole: &Statement,
    ) -> Attempt<()> {
        let Some(Known::Index(length)) = self.known(length) else {
            return obstacle(whole.span, NOT_COUNTED);
        };
        let counter = self.enter(Variable::Local(index), whole);
        let (body, hazards) = self.nested(&without_continue(body, whole)?)?;
        let name = self.around.item_of(whole).filter(|_| self.around.is_user_written(whole));
        self.leave(
            Loop { name, ..new_loop(counter, 0.into(), length, body, whole) },
            hazards,
            whole,
        );
        Ok(())
    }

    pub(super) fn conditional_loop(
        &mut self,
        body: &Block,
        step: &Block,
        whole: &Statement,
    ) -> Attempt<()> {
        let not_counted = || obstacle(whole.span, NOT_COUNTED);
        let Some((condition, [head, releases, rest])) = split_head(body) else {
            return not_counted();
        };
        let iteration = [without_continue(rest, whole)?, step.clone()].concat();
        let (changed, read) = (assigned_in(&iteration), read_by(head));
        let [variable] = Vec::from_iter(&changed & &read)[..] else { return not_counted() };
        let name = self.around.name_of(variable).filter(|_| self.around.is_user_written(whole));
        let start = match self.known_of(variable) {
            Some(Known::Index(start)) => start,
            _ if self.depth == 0 && self.around.type_of(variable).is_integer() => {
                self.initial(variable)
            }
            _ => {
                return obstacle(
                    whole.span,
                    format!(
                        "{} does not start from a sum of multiples of other counters",
                        quoted(&name, "its counter")
                    ),
                );
            }
        };
        if self.depth > 0 && !releases.is_empty() {
            return obstacle(whole.span, "it frees an array as it ends");
        }

        let counter = self.enter(variable, whole);
        let (tests, head_hazards) = self.nested(head)?;
        let is_removable = |node: &Node| {
            matches!(node, Node::Compute { target, .. } if self.names.scalars[target.0].name.is_none())
                && !self.names.may_stop(node)
        };
        let is_removable = tests.iter().all(is_removable);
        let [holds, fails] = self.facts(condition);
        let ([holds], [fails], true) = (&holds[..], &fails[..], is_removable) else {
            return not_counted();
        };
        let (mut body, mut hazards) = self.nested(&iteration)?;
        let step = match self.known_of(variable) {
            Some(Known::Index(next)) => (next - counter).as_constant(),
            _ => None,
        };
        let Some(step) = step.filter(|step| {
            *step != 0 && holds.coefficient(counter) == -step.signum() && holds.negated() == *fails
        }) else {
            return obstacle(
                whole.span,
                format!(
                    "{} does not move towards its bound by a constant step",
                    quoted(&name, "its counter")
                ),
            );
        };

        // The condition is also tested at the start, and after each iteration.
        let moved = |system: &System, value: &Affine| {
            system.iter().map(|own| own.substitute(counter, value)).collect::<System>()
        };
        self.hazards.extend(head_hazards.iter().map(|hazard| moved(hazard, &start)));
        hazards.extend(
            head_hazards.iter().map(|hazard| moved(hazard, &(Affine::from(counter) + step))),
        );
        // The nest's own counter always goes up by one.
        let (value, lower, upper) = match holds.substitute(counter, &start) {
            _ if step.abs() == 1 => {
                (Affine::from(counter) * step, start.clone() * step, holds.without(counter) + 1)
            }
            room if self.names.is_invariant(&room) => {
                let iterations = self.quotient(room + step.abs(), step.abs().into());
                (Affine::from(counter) * step + start.clone(), 0.into(), iterations)
            }
            _ => {
                return obstacle(
                    whole.span,
                    "it takes long steps towards a bound that another counter moves",
                );
            }
        };
        nest::visit_mut(&mut body, &mut |node| {
            node.sums_mut().into_iter().for_each(|sum| *sum = sum.substitute(counter, &value));
        });
        let hazards = hazards.iter().map(|hazard| moved(hazard, &value)).collect();
        self.leave(Loop { name, ..new_loop(counter, lower, upper, body, whole) }, hazards, whole);
        if self.depth == 0 {
            self.ending = (Some(Counter { variable, start, step }), releases.to_vec());
        }
        Ok(())
    }

    fn enter(&mut self, variable: Variable, whole: &Statement) -> Symbol {
        self.depth += 1;
        self.forget(whole);
        let counter = self.names.add_symbol(Meaning::Counter);
        self.known.insert(variable, Known::Index(counter.into()));
        counter
    }

    fn leave(&mut self, loop_: Loop, hazards: Vec<System>, whole: &Statement) {
        self.depth -= 1;
        self.forget(whole);
        let in_some_iteration = |hazard: System| {
            affine::eliminate([hazard, loop_.constraints()].concat(), loop_.counter)
        };
        self.hazards.extend(BTreeSet::from_iter(hazards).into_iter().filter_map(in_some_iteration));
        self.nodes.push(Node::Loop(loop_));
    }

    fn forget(&mut self, whole: &Statement) {
        let assigned = assigned_in(std::slice::from_ref(whole));
        self.known.retain(|variable, _| !assigned.contains(variable));
    }
}

fn new_loop(
    counter: Symbol,
    lower: Affine,
    upper: Affine,
    body: Vec<Node>,
    whole: &Statement,
) -> Loop {
    Loop {
        counter,
        lower: vec![lower],
        upper: vec![upper],
        step: 1,
        scope: Scope { body, ..Scope::default() },
        mode: Mode::Plain,
        pivot: None,
        is_threaded: false,
        name: None,
        span: whole.span,
    }
}

/// A loop's condition, with what computes it, what is released if it fails, and the rest.
fn split_head(body: &Block) -> Option<(&Operand, [&[Statement]; 3])> {
    let position = body.iter().position(|statement| statement.operator().is_none())?;
    let Action::If { condition, then, otherwise } = &body[position].action else { return None };
    let (last, releases) = otherwise.split_last()?;
    let is_exit = then.is_empty()
        && matches!(last.action, Action::Break)
        && releases.iter().all(|statement| statement.operator() == Some(&Operator::Release));
    is_exit.then(|| (condition, [&body[..position], releases, &body[position + 1..]]))
}

fn read_by(head: &[Statement]) -> BTreeSet<Variable> {
    let read = |statement: &Statement| match statement.operator() {
        Some(&Operator::Load(global)) => vec![Variable::Global(global)],
        _ => statement.reads().into_iter().map(Variable::Local).collect(),
    };
    head.iter().flat_map(read).collect()
}

fn without_continue(body: &[Statement], whole: &Statement) -> Attempt<Block> {
    let skipped = without_exits(body, &|statement| {
        matches!(statement.action, Action::Continue).then(Block::new)
    });
    skipped
        .map_or_else(|| obstacle(whole.span, "a `continue` lies deep among other conditions"), Ok)
}
