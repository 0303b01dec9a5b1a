//! The loop optimiser. It runs after ownership, so a nest's arrays have been unshared before it.
//!
//! Each outermost loop is raised to a tree of affine loops where that is possible. The tree is
//! planned for each kind of processor, and written out as a function that runs if the tests before
//! it pass. Every element sees the same operations in the same order, so results are bit-identical.

mod affine;
mod cost;
mod dependence;
mod emission;
mod explanation;
mod liveness;
mod nest;
mod planning;
mod raising;
mod reductions;
mod reordering;
mod scalars;
mod tiling;
mod vectors;
mod versioning;

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use quintet_frontend::ir::{
    self, Action, Block, Builder, Function, FunctionId, Global, LocalId, Operator, Program, Remark,
    Statement, Variable,
};

use super::effects::Effects;
use super::{Settings, maps};
use liveness::{Live, Liveness};
use nest::Mode;
use raising::{Obstacle, Raised, Surroundings};
use versioning::{Version, Versions};

/// The functions that this pass adds to the program.
pub struct Added {
    first: usize,
    functions: RefCell<Vec<Function>>,
}

impl Added {
    fn add(&self, function: Function) -> FunctionId {
        self.functions.borrow_mut().push(function);
        FunctionId(self.first + self.functions.borrow().len() - 1)
    }
}

struct Optimiser<'a> {
    settings: &'a Settings,
    globals: &'a [Global],
    callees: &'a [(Rc<str>, bool)],
    added: &'a Added,
    remarks: &'a mut Vec<Remark>,
    function: &'a mut Function,
    liveness: Liveness,
    constants: HashMap<LocalId, i64>,
}

pub fn run(program: &mut Program, settings: &Settings) {
    // Where the program goes on after a fault, it could see the partial work of a reordered loop.
    let surviving = Effects::of(program).surviving_faults(program);
    let callees: Vec<_> =
        program.functions.iter().map(|own| (own.name.clone(), own.is_library)).collect();
    let added = Added { first: program.functions.len(), functions: RefCell::default() };
    let Program { functions, globals, remarks, .. } = program;
    for (number, function) in functions.iter_mut().enumerate() {
        if surviving.contains(&FunctionId(number)) {
            continue;
        }
        let mut body = std::mem::take(&mut function.body);
        let (liveness, constants) = (Liveness::of(&body), constants(&body, function));
        let mut optimiser = Optimiser {
            settings,
            globals,
            callees: &callees,
            added: &added,
            remarks,
            function,
            liveness,
            constants,
        };
        optimiser.block(&mut body, Live::new(), &Live::new(), None);
        function.body = body;
    }
    functions.append(&mut added.functions.into_inner());
}

/// The integer locals that are assigned once, with a constant.
fn constants(body: &Block, function: &Function) -> HashMap<LocalId, i64> {
    let mut values: HashMap<_, _> =
        function.parameters.iter().map(|&parameter| (parameter, None)).collect();
    ir::visit(body, &mut |statement| {
        for local in statement.assigned() {
            values
                .entry(local)
                .and_modify(|value| *value = None)
                .or_insert(constant(statement, &BTreeMap::new()));
        }
    });
    values.into_iter().filter_map(|(local, value)| Some((local, value?))).collect()
}

fn constant(statement: &Statement, known: &BTreeMap<Variable, i64>) -> Option<i64> {
    let Action::Apply { operator: Operator::Copy | Operator::Store(_), operands, .. } =
        &statement.action
    else {
        return None;
    };
    operands[0].integer().or_else(|| known.get(&Variable::Local(operands[0].local()?)).copied())
}

/// The integers that the last few statements of a block have set.
fn initial_values(block: &[Statement]) -> BTreeMap<Variable, i64> {
    let is_simple = |statement: &&Statement| {
        matches!(
            statement.operator(),
            Some(Operator::Copy | Operator::Store(_) | Operator::Unshare(_))
        )
    };
    let count = block.iter().rev().take(12).take_while(is_simple).count();
    let mut known = BTreeMap::new();
    for statement in &block[block.len() - count..] {
        let value = constant(statement, &known);
        for variable in statement.writes() {
            known.remove(&variable);
            known.extend(value.map(|value| (variable, value)));
        }
    }
    known
}

impl Optimiser<'_> {
    /// Walks the block backwards, tracking the live locals. `explained` is the obstacle that was
    /// reported for the enclosing loop, so that inner loops do not repeat it.
    fn block(
        &mut self,
        block: &mut Block,
        mut live: Live,
        at_jumps: &Live,
        explained: Option<&Obstacle>,
    ) {
        let (mut earlier, mut reversed) = (std::mem::take(block), Block::new());
        while let Some(mut statement) = earlier.pop() {
            let after = (statement.blocks().count() > 0).then(|| live.clone());
            self.liveness.step_back(&statement, &mut live, at_jumps);
            match (after, statement.is_loop()) {
                (Some(after), true) => {
                    match raising::raise(
                        &statement,
                        &self.surroundings(),
                        &initial_values(&earlier),
                        &after,
                    ) {
                        Ok(raised) => {
                            reversed.extend(self.optimise(statement, &raised).into_iter().rev());
                            continue;
                        }
                        Err(obstacle) => {
                            self.report_obstacle(
                                &statement,
                                Some(&obstacle).filter(|own| Some(*own) != explained),
                            );
                            statement.blocks_mut().for_each(|part| {
                                self.block(part, live.clone(), &live, Some(&obstacle))
                            });
                        }
                    }
                }
                (Some(after), false) => statement
                    .blocks_mut()
                    .for_each(|part| self.block(part, after.clone(), at_jumps, explained)),
                (None, _) => {}
            }
            reversed.push(statement);
        }
        block.extend(reversed.into_iter().rev());
    }

    fn surroundings(&self) -> Surroundings<'_> {
        Surroundings {
            function: self.function,
            globals: self.globals,
            callees: self.callees,
            added: self.added,
            constants: &self.constants,
        }
    }

    fn is_explained(&self) -> bool {
        self.settings.explains
            && !self.function.is_library
            && !self.function.is_outlined
            && !self.function.is_callback_part
    }

    fn report_obstacle(&mut self, loop_: &Statement, obstacle: Option<&Obstacle>) {
        let is_user_written = self.surroundings().is_user_written(loop_);
        if let Some(Obstacle { span, reason }) =
            obstacle.filter(|_| self.is_explained() && is_user_written)
        {
            let details = vec![(
                format!("runs as it is written, with its tests: {reason}"),
                (*span != loop_.span).then_some(*span),
            )];
            self.remarks.push(Remark { span: loop_.span, subject: "loop".into(), details });
        }
    }

    fn optimise(&mut self, original: Statement, raised: &Raised) -> Block {
        let versions = self.versions(raised);
        let root = [nest::Node::Loop(raised.root.clone())];
        let is_changed =
            nest::loops(&versions[0].nodes).any(|own| own.mode != Mode::Plain || own.is_threaded);
        let has_tests =
            original.any(&mut |inner| inner.operator().is_some_and(Operator::tests_index));
        let objection = match total_trip_count(&root) {
            Some(iterations) if iterations <= FEW_ITERATIONS => {
                Some("it has only a few iterations")
            }
            _ if !is_changed && !has_tests && !self.settings.is_fast_math => {
                Some("each iteration needs the one before, and it has no index to test")
            }
            _ => None,
        };
        if let Some(reason) = objection {
            self.report_obstacle(
                &original,
                Some(&Obstacle { span: original.span, reason: reason.into() }),
            );
            return vec![original];
        } else if self.is_explained()
            && (self.surroundings().is_user_written(&original) || maps::is_lowered(&original))
        {
            self.remarks.push(explanation::remark(raised, &versions[0], self.settings));
        }
        let mut builder = Builder::new(self.function, original.span);
        let (asks_processor, globals, added) =
            (self.settings.chooses_vectors && versions[0].unit.is_some(), self.globals, self.added);
        Versions { raised, versions: &versions, asks_processor, globals, added }
            .write(&mut builder, original);
        builder.block
    }

    fn versions(&self, raised: &Raised) -> Vec<Version> {
        let version = |unit| {
            let (nodes, names) = planning::plan(&raised.root, &raised.names, unit);
            let has = |test: fn(Mode) -> bool| nest::loops(&nodes).any(|own| test(own.mode));
            let is_scheduled = unit.is_some()
                && !self.settings.is_fast_math
                && has(|mode| mode != Mode::Plain)
                && !has(|mode| mode == Mode::Reduction);
            Version { unit, nodes, names, is_scheduled }
        };
        // A single loop is bound by memory, so wider vectors would only add to the compile time.
        let units = &self.settings.vector_units[..];
        let units = if raised.root.is_innermost() {
            &units[units.len().saturating_sub(1)..]
        } else {
            units
        };
        let Some((&widest, narrower)) = units.split_first() else { return vec![version(None)] };
        let widest = version(Some(widest));
        let has_vectors = nest::loops(&widest.nodes)
            .any(|own| matches!(own.mode, Mode::Vector(_) | Mode::Strip(..) | Mode::Reduction));
        if !has_vectors && !self.settings.is_fast_math {
            return vec![Version {
                unit: widest.unit.filter(|_| !self.settings.chooses_vectors),
                ..widest
            }];
        }
        [widest].into_iter().chain(narrower.iter().map(|&unit| version(Some(unit)))).collect()
    }
}

/// LLVM unrolls a nest with no more iterations than this in all.
const FEW_ITERATIONS: i64 = 64;

/// The iterations of all the innermost loops together, if that number is known.
fn total_trip_count(nodes: &[nest::Node]) -> Option<i64> {
    nodes.iter().try_fold(0i64, |total, node| {
        let inner = node
            .bodies()
            .try_fold(0i64, |total, body| Some(total.saturating_add(total_trip_count(body)?)))?;
        let own = node
            .as_loop()
            .map_or(Some(inner), |own| Some(own.max_trip_count()?.saturating_mul(inner.max(1))))?;
        Some(total.saturating_add(own))
    })
}
