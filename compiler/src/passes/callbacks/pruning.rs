//! Works out, for each dispatch in a function, which callbacks watch something that may have been
//! written since the one before. Those are *stale*.

use quintet_frontend::ir::{
    self, Action, Block, Builder, ENTRY, Function, FunctionId, Operand, Operator, Program,
    Statement, Variable,
};

use super::sites::{Flags, Site};
use super::units::{UnitSet, Units};
use crate::passes::effects::Effects;

/// The stale callbacks where `break` and `continue` go.
#[derive(Default)]
struct Exits {
    at_break: UnitSet,
    at_continue: UnitSet,
}

struct Lowering<'a> {
    units: &'a Units,
    effects: &'a Effects,
    flags: Flags,
    prunes: bool,
    /// The outermost callbacks that may be live. Only the entry knows them exactly.
    outermost: UnitSet,
    is_entry: bool,
    /// The callbacks that a dispatch inside a call can make stale.
    after_dispatching_call: UnitSet,
}

fn is_dispatch(statement: &Statement) -> bool {
    matches!(statement.operator(), Some(Operator::Dispatch(_)))
}

/// Puts `action` before each `break` of the loop whose body this is.
fn before_breaks(body: &mut Block, action: &Block) {
    for mut statement in std::mem::take(body) {
        match &mut statement.action {
            Action::Break => body.extend(action.iter().cloned()),
            Action::If { then, otherwise, .. } => {
                [then, otherwise].into_iter().for_each(|side| before_breaks(side, action))
            }
            _ => {}
        }
        body.push(statement);
    }
}

pub fn lower(
    program: &mut Program,
    id: FunctionId,
    units: &Units,
    effects: &Effects,
    prunes: bool,
) {
    let is_entry = id == ENTRY;
    let is_busy = program.is_busy.filter(|_| !is_entry);
    let function = &mut program[id];
    // What a callback itself writes is seen by the rounds of the dispatch that runs it.
    if function.is_callback_part {
        return;
    }
    let body = std::mem::take(&mut function.body);
    let mut start = Builder::new(function, quintet_frontend::source::Span::default());
    let is_local = |statement: &Statement| matches!(statement.operator(), Some(Operator::Activate(callback)) if !callback.is_outermost);
    let has_locals = body.iter().any(|statement| statement.any(&mut |inner| is_local(inner)));
    let local_due = (prunes && has_locals).then(|| {
        // Named, so that the copies of a loop share it as they do the program's variables.
        let flag = start.function.add_local(Some("is_due".into()), ir::Type::Bool);
        start.set(Variable::Local(flag), Operand::Bool(false));
        flag
    });
    let mut block = start.block;

    let written_by_outermost = units.outermost.iter().flat_map(|&unit| &units.all[unit].writes);
    let mut lowering = Lowering {
        units,
        effects,
        flags: Flags { outermost_due: units.any_due.filter(|_| prunes), local_due, is_busy },
        prunes,
        outermost: if is_entry { UnitSet::new() } else { units.outermost.clone() },
        is_entry,
        after_dispatching_call: &units.watching(written_by_outermost.copied()) - &units.outermost,
    };
    block.extend(lowering.block(function, body, &mut UnitSet::new(), &mut Exits::default(), true));
    function.body = block;
}

impl Lowering<'_> {
    /// The callbacks that a statement itself makes stale. A called function handles the
    /// outermost ones itself.
    fn made_stale(&self, statement: &Statement) -> UnitSet {
        if let Some(Operator::Activate(callback)) = statement.operator() {
            return UnitSet::from([self.units.index(callback)]);
        }
        let mut stale = self.units.watching(statement.writes().filter_map(Variable::global));
        for touched in self.effects.of_callees(statement) {
            stale.extend(
                &self.units.watching(touched.writes.iter().copied()) - &self.units.outermost,
            );
            if touched.dispatches {
                stale.extend(&self.after_dispatching_call);
            }
        }
        stale
    }

    /// Follows a block without changing it.
    fn follow(&self, block: &[Statement], stale: &mut UnitSet, exits: &mut Exits) {
        for statement in block {
            match &statement.action {
                Action::If { then, otherwise, .. } => {
                    let mut other = stale.clone();
                    self.follow(then, stale, exits);
                    self.follow(otherwise, &mut other, exits);
                    stale.append(&mut other);
                }
                Action::Loop { .. } | Action::Count { .. } | Action::Map { .. } => {
                    let (mut at_head, mut at_break) = self.follow_loop(statement, stale);
                    stale.append(&mut at_head);
                    stale.append(&mut at_break);
                }
                _ => self.step(statement, stale, exits),
            }
        }
    }

    /// What is stale at a loop's head on any iteration, and at the first iteration's `break`s.
    fn follow_loop(&self, statement: &Statement, before: &UnitSet) -> (UnitSet, UnitSet) {
        let (mut stale, mut exits) = (before.clone(), Exits::default());
        for part in statement.blocks() {
            self.follow(part, &mut stale, &mut exits);
            stale.append(&mut exits.at_continue);
        }
        (&stale | before, exits.at_break)
    }

    fn step(&self, statement: &Statement, stale: &mut UnitSet, exits: &mut Exits) {
        match &statement.action {
            Action::Break => exits.at_break.append(stale),
            Action::Continue => exits.at_continue.append(stale),
            Action::Return(_)
            | Action::Unreachable
            | Action::Apply { operator: Operator::Dispatch(_), .. } => stale.clear(),
            _ => stale.extend(self.made_stale(statement)),
        }
    }

    fn block(
        &mut self,
        function: &mut Function,
        block: Block,
        stale: &mut UnitSet,
        exits: &mut Exits,
        may_copy: bool,
    ) -> Block {
        let mut lowered = Block::with_capacity(block.len());
        for mut statement in block {
            if let Action::If { then, otherwise, .. } = &mut statement.action {
                let mut other = stale.clone();
                *then = self.block(function, std::mem::take(then), stale, exits, may_copy);
                *otherwise =
                    self.block(function, std::mem::take(otherwise), &mut other, exits, may_copy);
                stale.append(&mut other);
                lowered.push(statement);
            } else if statement.blocks().next().is_some() {
                lowered.extend(self.loop_(function, statement, stale, may_copy));
            } else {
                let mut builder = Builder::new(function, statement.span);
                let is_kept = self.simple(&mut builder, &statement, stale);
                self.step(&statement, stale, exits);
                lowered.extend(builder.block);
                lowered.extend(is_kept.then_some(statement));
            }
        }
        lowered
    }

    fn loop_(
        &mut self,
        function: &mut Function,
        mut statement: Statement,
        stale: &mut UnitSet,
        may_copy: bool,
    ) -> Block {
        let quiet_copy = (may_copy && self.prunes && stale.is_empty() && self.is_quiet(&statement))
            .then(|| {
                let mut copy = vec![ir::copy_loop(function, &statement)];
                ir::visit_blocks_mut(&mut copy, &mut |block| {
                    block.retain(|statement| !is_dispatch(statement))
                });
                copy
            });
        let has = |test: fn(&Statement) -> bool| {
            statement.blocks().flatten().any(|inner| inner.any(&mut |part| test(part)))
        };
        let is_innermost_with_dispatch = matches!(statement.action, Action::Loop { .. })
            && has(is_dispatch)
            && !has(Statement::is_loop)
            && !has(|inner| matches!(inner.operator(), Some(Operator::Activate(_))));
        let (mut at_head, _) = self.follow_loop(&statement, stale);
        let (mut inside, mut exits) = (at_head.clone(), Exits::default());
        for part in statement.blocks_mut() {
            *part = self.block(
                function,
                std::mem::take(part),
                &mut inside,
                &mut exits,
                may_copy && quiet_copy.is_none(),
            );
            inside.append(&mut exits.at_continue);
        }
        *stale = exits.at_break;
        stale.append(&mut at_head);

        let mut builder = Builder::new(function, statement.span);
        let Some(quiet_copy) = quiet_copy else {
            if may_copy && self.prunes && is_innermost_with_dispatch {
                self.alternate(&mut builder, statement);
            } else {
                builder.block.push(statement);
            }
            return builder.block;
        };
        let may_be_due = self.flags.may_be_due(&mut builder, !self.outermost.is_empty());
        builder.either(
            may_be_due,
            |builder| builder.block.push(statement),
            |builder| builder.block.extend(quiet_copy),
        );
        builder.block
    }

    /// Emits a loop twice: one runs while no callback is due, and the other while one may be.
    /// In the first, LLVM then knows the flags, and drops their tests.
    fn alternate(&self, builder: &mut Builder, loop_: Statement) {
        let is_done = builder.variable(Operand::Bool(false));
        let copy = ir::copy_loop(builder.function, &loop_);
        let body = builder.nested(|builder| {
            for (version, is_for_due) in [(copy, false), (loop_, true)] {
                let Action::Loop { mut body, step } = version.action else { continue };
                let finish = builder
                    .nested(|builder| builder.set(Variable::Local(is_done), Operand::Bool(true)));
                before_breaks(&mut body, &finish);
                let mut tested = builder.nested(|builder| {
                    let may_be_due = self.flags.may_be_due(builder, !self.outermost.is_empty());
                    let must_change = if is_for_due { builder.not(may_be_due) } else { may_be_due };
                    builder.when(must_change, |builder| builder.push(Action::Break));
                });
                tested.append(&mut body);
                builder.push(Action::Loop { body: tested, step });
                builder.when(is_done.into(), |builder| builder.push(Action::Break));
            }
        });
        builder.push(Action::Loop { body, step: Block::new() });
    }

    /// Whether a loop has dispatches, and none can do anything unless a callback is already due.
    fn is_quiet(&self, loop_: &Statement) -> bool {
        let mut has_dispatch = false;
        let is_stirring = loop_.any(&mut |statement| match statement.operator() {
            Some(Operator::Dispatch(locals)) => {
                has_dispatch = true;
                let live = locals
                    .iter()
                    .map(|callback| self.units.index(callback))
                    .chain(self.outermost.iter().copied());
                live.into_iter().any(|unit| self.units.all[unit].is_impure)
            }
            _ => {
                let mut written = self
                    .effects
                    .of_callees(statement)
                    .map(|touched| touched.writes.iter().copied());
                !self.made_stale(statement).is_empty()
                    || written.any(|globals| !self.units.watching(globals).is_empty())
            }
        });
        has_dispatch && !is_stirring
    }

    /// Emits what replaces or precedes a statement without blocks. Returns whether it stays.
    fn simple(&mut self, builder: &mut Builder, statement: &Statement, stale: &UnitSet) -> bool {
        match statement.operator() {
            Some(Operator::Activate(callback)) => {
                let unit = self.units.index(callback);
                if let Some(is_live) = self.units.all[unit].is_live {
                    builder.set(Variable::Global(is_live), Operand::Bool(true));
                    self.outermost.insert(unit);
                }
                false
            }
            Some(Operator::Dispatch(locals)) => {
                let locals = locals.iter().map(|callback| self.units.index(callback)).collect();
                let site = Site {
                    units: self.units,
                    flags: &self.flags,
                    outermost: &self.outermost,
                    locals,
                    is_entry: self.is_entry,
                };
                if self.prunes {
                    site.pruned(builder, stale)
                } else {
                    site.plain(builder)
                }
                false
            }
            _ => {
                // The next dispatch is in another function, which cannot know what this one wrote.
                let is_leaving = matches!(statement.action, Action::Return(_)) && !self.is_entry
                    || self.effects.of_callees(statement).any(|touched| touched.dispatches);
                if let Some(flag) = self.flags.outermost_due
                    && is_leaving
                    && !stale.is_disjoint(&self.outermost)
                {
                    builder.set(Variable::Global(flag), Operand::Bool(true));
                }
                true
            }
        }
    }
}
