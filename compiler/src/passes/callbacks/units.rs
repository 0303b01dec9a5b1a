//! What is known about each callback, and the two functions through which a dispatcher runs it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use quintet_frontend::ir::{
    self, Action, Arithmetic, Builder, Callback, Comparison, Function, FunctionId, GlobalId,
    GlobalRole, Operand, Operator, Program, Statement, Type, Variable,
};

use super::changes::Versions;
use crate::passes::effects::Effects;

/// Indices into [`Units::all`], and so in the order of checking.
pub type UnitSet = BTreeSet<usize>;

pub struct Unit {
    pub callback: Callback,
    pub watched: BTreeSet<GlobalId>,
    /// What its condition and body can write.
    pub writes: BTreeSet<GlobalId>,
    /// Whether checking it can do anything, or give another answer, with no variable changed.
    pub is_impure: bool,
    /// Checks it, runs its body if it holds, and returns whether it is left due.
    pub check: FunctionId,
    /// As `check`, for where it may not be live yet.
    pub check_if_live: FunctionId,
    /// A number that grows whenever a watched variable changes during a dispatch.
    pub stamp: FunctionId,
    pub is_live: Option<GlobalId>,
}

pub struct Units {
    /// The outermost first, and then in the order of their declarations.
    pub all: Vec<Unit>,
    pub outermost: UnitSet,
    /// Whether an outermost callback may be due. `None` if there are none.
    pub any_due: Option<GlobalId>,
    by_test: HashMap<FunctionId, usize>,
    watchers: BTreeMap<GlobalId, UnitSet>,
}

impl Units {
    pub fn analyse(program: &mut Program, effects: &Effects) -> Self {
        let mut callbacks = Vec::new();
        for function in &program.functions {
            let start = callbacks.len();
            ir::visit(&function.body, &mut |statement| {
                if let Some(Operator::Activate(callback)) = statement.operator() {
                    callbacks.push(*callback);
                }
            });
            callbacks[start..].sort_by_key(|callback| (!callback.is_outermost, callback.order));
        }
        let all: Vec<Unit> = callbacks
            .into_iter()
            .map(|callback| Unit::analyse(callback, program, effects))
            .collect();
        let outermost: UnitSet =
            (0..all.len()).filter(|&unit| all[unit].callback.is_outermost).collect();
        let mut watchers = BTreeMap::<_, UnitSet>::new();
        for (index, unit) in all.iter().enumerate() {
            for &global in &unit.watched {
                watchers.entry(global).or_default().insert(index);
            }
        }
        let any_due =
            (!outermost.is_empty()).then(|| program.add_hidden_global("any_due", Type::Bool));
        let by_test =
            all.iter().enumerate().map(|(index, unit)| (unit.callback.test, index)).collect();
        Self { all, outermost, any_due, by_test, watchers }
    }

    pub fn index(&self, callback: &Callback) -> usize {
        self.by_test[&callback.test]
    }

    pub fn watched(&self) -> impl Iterator<Item = GlobalId> {
        self.watchers.keys().copied()
    }

    pub fn watching(&self, globals: impl IntoIterator<Item = GlobalId>) -> UnitSet {
        globals
            .into_iter()
            .filter_map(|global| self.watchers.get(&global))
            .flatten()
            .copied()
            .collect()
    }

    /// These, and the live callbacks that they can set off, directly or not.
    pub fn with_consequences(&self, first: &UnitSet, is_live: impl Fn(usize) -> bool) -> UnitSet {
        let (mut reached, mut queue) = (first.clone(), Vec::from_iter(first.iter().copied()));
        while let Some(unit) = queue.pop() {
            let affected = self.watching(self.all[unit].writes.iter().copied());
            queue.extend(
                affected.into_iter().filter(|&other| is_live(other) && reached.insert(other)),
            );
        }
        reached
    }

    pub fn define_functions(
        &mut self,
        program: &mut Program,
        versions: &Versions,
        effects: &Effects,
        prunes: bool,
    ) {
        for unit in &mut self.all {
            unit.stamp = unit.define_stamp(program, versions);
            unit.check = unit.define_check(program, effects, prunes);
            unit.check_if_live = unit.check;
            if unit.callback.is_outermost {
                let is_live = program.add_hidden_global("is_live", Type::Bool);
                unit.is_live = Some(is_live);
                unit.check_if_live = unit.define(program, "check_if_live", Type::Bool, |builder| {
                    let is_live = builder.load(is_live, Type::Bool);
                    Some(builder.all_of(is_live, |builder| builder.call(unit.check, Type::Bool)))
                });
            }
        }
    }
}

impl Unit {
    fn analyse(callback: Callback, program: &Program, effects: &Effects) -> Self {
        let (test, body) = (effects.of_function(callback.test), effects.of_function(callback.body));
        let role = |global: &GlobalId| program[*global].role;
        // The locals of a function that the condition calls do not outlive that call, so they do not count.
        let mut watched: BTreeSet<_> = test
            .reads
            .iter()
            .copied()
            .filter(|global| role(global) == GlobalRole::TopLevel)
            .collect();
        let mut parts = vec![callback.test];
        while let Some(part) = parts.pop() {
            ir::visit(&program[part].body, &mut |statement| match statement.operator() {
                Some(Operator::Load(global)) if role(global) == GlobalRole::Local => {
                    watched.insert(*global);
                }
                Some(Operator::Call(callee) | Operator::Attempt(callee))
                    if program[*callee].is_callback_part =>
                {
                    parts.push(*callee);
                }
                _ => {}
            });
        }
        let is_impure =
            test.meets_world || test.writes.iter().any(|global| role(global) != GlobalRole::Hidden);
        let (writes, unset) = (&test.writes | &body.writes, callback.test);
        Self {
            callback,
            watched,
            writes,
            is_impure,
            check: unset,
            check_if_live: unset,
            stamp: unset,
            is_live: None,
        }
    }

    fn define(
        &self,
        program: &mut Program,
        name: &str,
        result: Type,
        build: impl FnOnce(&mut Builder) -> Option<Operand>,
    ) -> FunctionId {
        let mut function = Function { result, ..Function::new(name.into(), false) };
        let mut builder = Builder::new(&mut function, self.callback.span);
        let result = build(&mut builder);
        builder.push(Action::Return(result));
        function.body = builder.block;
        program.functions.push(function);
        FunctionId(program.functions.len() - 1)
    }

    fn define_stamp(&self, program: &mut Program, versions: &Versions) -> FunctionId {
        self.define(program, "stamp", Type::Long, |builder| {
            let versions = self.watched.iter().filter_map(|global| versions.get(global));
            let versions: Vec<_> =
                versions.map(|&version| builder.load(version, Type::Long)).collect();
            let add = |sum, version| {
                builder.compute(Type::Long, Operator::Wrapping(Arithmetic::Add), vec![sum, version])
            };
            Some(versions.into_iter().reduce(add).unwrap_or(Operand::Long(0)))
        })
    }

    fn define_check(&self, program: &mut Program, effects: &Effects, prunes: bool) -> FunctionId {
        let Callback { test, body, remembers, .. } = self.callback;
        // The next check sees other `~` values than this one did, so only trying it tells whether
        // the callback is due. Trying changes nothing that the real check would not.
        let looks_ahead = prunes && remembers && !self.is_impure;
        let look_ahead = looks_ahead.then(|| self.define_look_ahead(program, effects));
        self.define(program, "check", Type::Bool, |builder| {
            let before = builder.call(self.stamp, Type::Long);
            let holds = builder.call(test, Type::Bool);
            builder
                .when(holds.clone(), |builder| builder.perform(Operator::Call(body), Vec::new()));
            let Some(look_ahead) = look_ahead else {
                // An impure callback is checked at every dispatch anyway.
                return Some(if self.is_impure { Operand::Bool(false) } else { holds });
            };
            let after = builder.call(self.stamp, Type::Long);
            let is_settled = builder.compare(before, Comparison::Equal, after);
            Some(builder.all_of(is_settled, |builder| builder.call(look_ahead, Type::Bool)))
        })
    }

    /// The test, but true where it would fail, which is left for the real check to report.
    fn define_look_ahead(&self, program: &mut Program, effects: &Effects) -> FunctionId {
        let test = &program[self.callback.test];
        // Plain numbers own nothing, so their checks can simply return.
        let can_fail_elsewhere = |statement: &Statement| {
            matches!(statement.operator(), Some(Operator::Native(_) | Operator::Table(..) | Operator::Cast) if statement.may_stop(test))
                || effects.of_callees(statement).any(|touched| touched.may_stop)
        };
        let is_plain = !test.locals.iter().any(|local| local.type_.is_counted())
            && !test
                .body
                .iter()
                .any(|statement| statement.any(&mut |inner| can_fail_elsewhere(inner)));
        if is_plain || !effects.of_function(self.callback.test).may_stop {
            program.functions.push(Function { is_true_on_fault: true, ..test.clone() });
            return FunctionId(program.functions.len() - 1);
        }
        let outcome = program.add_hidden_global("outcome", Type::Bool);
        let probe = self.define(program, "probe", Type::Void, |builder| {
            let holds = builder.call(self.callback.test, Type::Bool);
            builder.set(Variable::Global(outcome), holds);
            None
        });
        self.define(program, "look_ahead", Type::Bool, |builder| {
            builder.set(Variable::Global(outcome), Operand::Bool(true));
            builder.compute(Type::Any, Operator::Attempt(probe), Vec::new());
            Some(builder.load(outcome, Type::Bool))
        })
    }
}
