//! The code for one dispatch.

use quintet_frontend::ir::{
    Action, Builder, Comparison, FunctionId, GlobalId, LocalId, Operand, Operator, Type, Variable,
};

use super::units::{UnitSet, Units};

/// Up to this many callbacks have their rounds written out where they are dispatched.
const MOST_INLINE: usize = 3;
/// Up to this many conditions are tested before the runtime's dispatcher is called.
const MOST_TESTED: usize = 8;

/// The bools that a function's dispatches test. Each is `None` where it would always be false.
pub struct Flags {
    pub outermost_due: Option<GlobalId>,
    pub local_due: Option<LocalId>,
    /// Whether a callback is running, in which case the outermost callbacks wait.
    pub is_busy: Option<GlobalId>,
}

fn any_set(builder: &mut Builder, flags: impl IntoIterator<Item = Option<Variable>>) -> Operand {
    let flags: Vec<Variable> = flags.into_iter().flatten().collect();
    builder.any(&flags, &mut |builder, &flag| builder.get(flag, Type::Bool))
}

impl Flags {
    pub fn may_be_due(&self, builder: &mut Builder, has_outermost: bool) -> Operand {
        let local = self.local_due.map(Variable::Local);
        let waiting = self.outermost_due.filter(|_| has_outermost);
        let outermost = any_set(builder, [waiting.map(Variable::Global)]);
        let outermost = builder.all_of(outermost, |builder| {
            let is_busy = any_set(builder, [self.is_busy.map(Variable::Global)]);
            builder.not(is_busy)
        });
        builder.either_of(outermost, |builder| any_set(builder, [local]))
    }
}

pub struct Site<'a> {
    pub units: &'a Units,
    pub flags: &'a Flags,
    pub outermost: &'a UnitSet,
    pub locals: UnitSet,
    pub is_entry: bool,
}

impl Site<'_> {
    fn is_live(&self, unit: usize) -> bool {
        self.outermost.contains(&unit) || self.locals.contains(&unit)
    }

    fn is_busy(&self, builder: &mut Builder) -> Operand {
        any_set(
            builder,
            [self.flags.is_busy.filter(|_| !self.outermost.is_empty()).map(Variable::Global)],
        )
    }

    /// Has the runtime dispatch these. Gives whether one is left due.
    fn run_dispatcher<'u>(
        &self,
        builder: &mut Builder,
        units: impl Iterator<Item = &'u usize>,
    ) -> Operand {
        let entries: Vec<FunctionId> = units
            .flat_map(|&unit| [self.units.all[unit].check_if_live, self.units.all[unit].stamp])
            .collect();
        if entries.is_empty() {
            return Operand::Bool(false);
        }
        builder.compute(Type::Bool, Operator::RunDispatcher(entries.into()), Vec::new())
    }

    fn set_due(&self, builder: &mut Builder, outermost: Option<&Operand>, local: Option<&Operand>) {
        let flags = [
            self.flags.outermost_due.map(Variable::Global),
            self.flags.local_due.map(Variable::Local),
        ];
        for (flag, value) in flags.into_iter().zip([outermost, local]) {
            if let (Some(flag), Some(value)) = (flag, value) {
                builder.set(flag, value.clone());
            }
        }
    }

    /// Checks every live callback.
    pub fn plain(&self, builder: &mut Builder) {
        let is_busy = self.is_busy(builder);
        let only_locals = |builder: &mut Builder| {
            let is_due = self.run_dispatcher(builder, self.locals.iter());
            self.set_due(builder, Some(&Operand::Bool(true)), Some(&is_due));
        };
        builder.either(is_busy, only_locals, |builder| {
            // Those that are not live yet are listed too, so that the entry's dispatches share a list.
            let outermost = self.units.outermost.iter().filter(|_| !self.outermost.is_empty());
            let is_due = self.run_dispatcher(builder, outermost.chain(&self.locals));
            self.set_due(builder, Some(&is_due), Some(&is_due));
        });
    }

    pub fn pruned(&self, builder: &mut Builder, stale: &UnitSet) {
        if self.outermost.is_empty() && self.locals.is_empty() {
            return;
        }
        let impure = self
            .outermost
            .iter()
            .chain(&self.locals)
            .filter(|&&unit| self.units.all[unit].is_impure);
        let first: UnitSet =
            stale.iter().filter(|&&unit| self.is_live(unit)).chain(impure).copied().collect();
        let involved = self.units.with_consequences(&first, |unit| self.is_live(unit));
        let mut needs_plain = self.flags.may_be_due(builder, !self.outermost.is_empty());
        if !involved.is_disjoint(self.outermost) {
            needs_plain = builder.either_of(needs_plain, |builder| self.is_busy(builder));
        }
        builder.either(
            needs_plain,
            |builder| self.plain(builder),
            |builder| match involved.len() {
                0 => {}
                1..=MOST_INLINE => self.rounds(builder, &first, &involved),
                _ => self.through_runtime(builder, &first, &involved),
            },
        );
    }

    fn note_due(&self, builder: &mut Builder, is_due: Operand, units: &UnitSet) {
        let set_if = |set: &UnitSet| (!units.is_disjoint(set)).then_some(&Operand::Bool(true));
        builder.when(is_due, |builder| {
            self.set_due(builder, set_if(self.outermost), set_if(&self.locals))
        });
    }

    fn through_runtime(&self, builder: &mut Builder, first: &UnitSet, involved: &UnitSet) {
        let first: Vec<_> = first.iter().map(|&unit| &self.units.all[unit]).collect();
        let can_test_twice =
            |unit: &&super::units::Unit| !unit.is_impure && !unit.callback.remembers;
        let may_fire = match first.len() <= MOST_TESTED && first.iter().all(can_test_twice) {
            true => builder.any(&first, &mut |builder, unit| {
                let is_live = unit.is_live.filter(|_| !self.is_entry);
                let is_live =
                    is_live.map_or(Operand::Bool(true), |flag| builder.load(flag, Type::Bool));
                builder.all_of(is_live, |builder| builder.call(unit.callback.test, Type::Bool))
            }),
            false => Operand::Bool(true),
        };
        builder.when(may_fire, |builder| {
            let is_due = self.run_dispatcher(builder, involved.iter());
            self.note_due(builder, is_due, involved);
        });
    }

    /// The dispatcher's rounds, unrolled over a few callbacks so that LLVM can inline them.
    fn rounds(&self, builder: &mut Builder, first: &UnitSet, involved: &UnitSet) {
        struct Progress {
            unit: usize,
            seen: LocalId,
            is_due: LocalId,
        }
        let stamp = |builder: &mut Builder, unit: usize| {
            builder.call(self.units.all[unit].stamp, Type::Long)
        };
        let start = |&unit: &usize| {
            let seen = stamp(builder, unit);
            Progress {
                unit,
                seen: builder.variable(seen),
                is_due: builder.variable(Operand::Bool(false)),
            }
        };
        let all: Vec<Progress> = involved.iter().map(start).collect();
        let mut has_changed = |builder: &mut Builder, progress: &Progress| {
            let now = stamp(builder, progress.unit);
            builder.compare(now, Comparison::NotEqual, progress.seen.into())
        };
        let round = |builder: &mut Builder, certain: &UnitSet| {
            for progress in &all {
                let is_checked = if certain.contains(&progress.unit) {
                    Operand::Bool(true)
                } else {
                    has_changed(builder, progress)
                };
                builder.when(is_checked, |builder| {
                    let unit = &self.units.all[progress.unit];
                    builder.assign(progress.seen, Operator::Call(unit.stamp), Vec::new());
                    let check = if self.is_entry { unit.check } else { unit.check_if_live };
                    builder.assign(progress.is_due, Operator::Call(check), Vec::new());
                });
            }
        };
        round(builder, first);
        let later_round = builder.nested(|builder| round(builder, &UnitSet::new()));
        let body = builder.nested(|builder| {
            let goes_on = builder.any(&all, &mut has_changed);
            builder.either(
                goes_on,
                |builder| builder.block.extend(later_round),
                |builder| builder.push(Action::Break),
            );
        });
        builder.push(Action::Loop { body, step: Vec::new() });
        for progress in &all {
            self.note_due(builder, progress.is_due.into(), &UnitSet::from([progress.unit]));
        }
    }
}
