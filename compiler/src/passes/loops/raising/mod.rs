//! Raises a loop of the IR to an affine nest, and works out its hazards: the conditions under
//! which one of its checks of an index would fail.

mod accesses;
mod failures;
mod hazards;
mod loops;
mod values;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use quintet_frontend::ir::{
    self, Action, Block, Function, Global, LocalId, Operand, Statement, Type, Variable,
};
use quintet_frontend::source::Span;

use super::affine::{self, Affine, System};
use super::liveness::Live;
use super::nest::{self, Loop, Meaning, Names, Node, Scalar, ScalarInfo, Scalars, Source};
use super::{Added, scalars};

/// Beyond these, analysis and the copies of the code would cost more than they are likely to gain.
const MOST_STATEMENTS: usize = 1000;
const MOST_DEPTH: usize = 7;

pub struct Raised {
    pub root: Loop,
    pub names: Names,
    /// If one of these holds, an index may be out of range or may overflow.
    pub hazards: Vec<System>,
    pub outputs: Scalars,
    /// Gives the outputs that depend on counters alone their last values, after the nest.
    pub epilogue: Vec<Node>,
    /// A counter that is read after the loop.
    pub counter: Option<Counter>,
    /// What the loop releases as it ends.
    pub releases: Block,
}

pub struct Counter {
    pub variable: Variable,
    pub start: Affine,
    pub step: i64,
}

/// Why a loop is not a nest, in the user's terms.
#[derive(Clone, PartialEq)]
pub struct Obstacle {
    pub span: Span,
    pub reason: String,
}

type Attempt<T> = Result<T, Obstacle>;

fn obstacle<T>(span: Span, reason: impl Into<String>) -> Attempt<T> {
    Err(Obstacle { span, reason: reason.into() })
}

/// What is known of a variable's value at one point.
#[derive(Clone, PartialEq)]
enum Known {
    Index(Affine),
    /// `row * width + column`, where the width is fixed.
    Position {
        row: Affine,
        width: Affine,
        column: Affine,
    },
    /// What holds if it is true, and what if it is false.
    Truth([System; 2]),
    Array(Variable),
}

/// The function and the program around a loop.
pub struct Surroundings<'a> {
    pub function: &'a Function,
    pub globals: &'a [Global],
    /// Each function's name, and whether it is the library's.
    pub callees: &'a [(Rc<str>, bool)],
    pub added: &'a Added,
    /// The locals that only ever have one value.
    pub constants: &'a HashMap<LocalId, i64>,
}

struct Raiser<'a> {
    around: &'a Surroundings<'a>,
    names: Names,
    assigned: BTreeSet<Variable>,
    scalars: BTreeMap<Variable, Scalar>,
    known: BTreeMap<Variable, Known>,
    /// In terms of the invariant symbols, and the counters of the loops that are being raised.
    hazards: Vec<System>,
    nodes: Vec<Node>,
    depth: usize,
    ending: (Option<Counter>, Block),
}

/// `starts` are the integers that the statements just before have set.
pub fn raise(
    loop_: &Statement,
    around: &Surroundings,
    starts: &BTreeMap<Variable, i64>,
    live: &Live,
) -> Attempt<Raised> {
    let whole = std::slice::from_ref(loop_);
    if ir::size(whole) > MOST_STATEMENTS {
        return obstacle(loop_.span, "its body is too long to analyse");
    }
    let (names, scalars, known, hazards, nodes, ending) = Default::default();
    let assigned = assigned_in(whole);
    let mut raiser =
        Raiser { around, names, assigned, scalars, known, hazards, nodes, depth: 0, ending };
    let starts = starts.iter().map(|(&variable, &start)| (variable, Known::Index(start.into())));
    raiser.known.extend(
        starts.filter(|(_, start)| matches!(start, Known::Index(own) if own.is_within_limits())),
    );
    raiser.statement(loop_).map_err(|found| first_dispatch(whole).unwrap_or(found))?;

    let Raiser {
        names, mut nodes, ending: (counter, releases), hazards, scalars, assigned, ..
    } = raiser;
    let is_live = |variable: &Variable| match variable {
        Variable::Local(local) => live.contains(local),
        Variable::Global(_) => true,
    };
    let is_output = |variable: &Variable| {
        is_live(variable)
            && assigned.contains(variable)
            && counter.as_ref().is_none_or(|own| own.variable != *variable)
    };
    let outputs: Scalars = scalars
        .iter()
        .filter(|(variable, _)| is_output(variable))
        .map(|(_, &scalar)| scalar)
        .collect();
    let mut epilogue = scalars::last_values(&nodes, &outputs);
    scalars::remove_dead_code(&mut nodes, &(&outputs - &scalars::written(&epilogue)), &names);
    let mut is_within_limits = true;
    [&mut nodes, &mut epilogue].into_iter().for_each(|nodes| {
        nest::visit_mut(nodes, &mut |node| {
            is_within_limits &= node.sums_mut().iter().all(|sum| sum.is_within_limits())
        })
    });
    let (Some(Node::Loop(root)), true) = (nodes.pop(), is_within_limits) else {
        return obstacle(loop_.span, "its bounds or subscripts have very large factors");
    };
    if let Some(name) = names.written_in_two_ways(&root) {
        return obstacle(
            loop_.span,
            format!("it writes {name} while it takes it for rows of two lengths"),
        );
    }
    let hazards = hazards::to_test(&names, hazards, around);
    let counter = counter.filter(|counter| is_live(&counter.variable));
    Ok(Raised { root, names, hazards, outputs, epilogue, counter, releases })
}

/// Names a dispatch as the obstacle, and not the loops and tests that were generated for it.
fn first_dispatch(block: &[Statement]) -> Option<Obstacle> {
    let mut place = None;
    ir::visit(block, &mut |statement| {
        if let Some(ir::Operator::RunDispatcher(_)) = statement.operator() {
            place.get_or_insert(statement.span);
        }
    });
    place.map(|span| Obstacle { span, reason: "it can set off a callback".into() })
}

fn is_false(system: &System) -> bool {
    affine::simplified(system.iter().cloned()).is_none()
}

fn assigned_in(block: &[Statement]) -> BTreeSet<Variable> {
    let mut assigned = BTreeSet::new();
    ir::visit(block, &mut |statement| {
        if statement.operator().is_none_or(|operator| operator.changed_array().is_none()) {
            assigned.extend(statement.writes());
        }
    });
    assigned
}

pub fn quoted(name: &Option<Rc<str>>, otherwise: &str) -> String {
    name.as_ref().map_or(otherwise.into(), |name| format!("`{name}`"))
}

impl Surroundings<'_> {
    pub fn type_of(&self, variable: Variable) -> &Type {
        match variable {
            Variable::Local(local) => &self.function[local].type_,
            Variable::Global(global) => &self.globals[global.0].type_,
        }
    }

    pub fn is_user_written(&self, loop_: &Statement) -> bool {
        self.function.written_loops.contains(&loop_.span)
    }

    /// The variable of a `for` over a container.
    fn item_of(&self, loop_: &Statement) -> Option<Rc<str>> {
        let mut locals = loop_.blocks().flatten().flat_map(Statement::assigned);
        locals.find_map(|local| self.function[local].name.clone())
    }

    fn name_of(&self, variable: Variable) -> Option<Rc<str>> {
        match variable {
            Variable::Local(local) => self.function[local].name.clone(),
            Variable::Global(global) => Some(self.globals[global.0].name.clone()),
        }
    }
}

impl Names {
    fn written_in_two_ways(&self, root: &Loop) -> Option<String> {
        let stores =
            nest::all(root.body()).into_iter().filter(|node| matches!(node, Node::Store { .. }));
        let mut written =
            stores.filter_map(Node::access).map(|access| &self.arrays[access.array.0]);
        let twice = written.find(|own| {
            self.arrays.iter().any(|other| other.variable == own.variable && other != *own)
        })?;
        Some(quoted(&twice.name, "an array"))
    }
}

impl Raiser<'_> {
    fn scalar(&mut self, variable: Variable) -> Scalar {
        *self.scalars.entry(variable).or_insert_with(|| {
            let (type_, name) =
                (self.around.type_of(variable).clone(), self.around.name_of(variable));
            self.names.scalars.push(ScalarInfo { type_, variable: Some(variable), name });
            Scalar(self.names.scalars.len() - 1)
        })
    }

    fn known_of(&mut self, variable: Variable) -> Option<Known> {
        let type_ = self.around.type_of(variable);
        if let Some(known) = self.known.get(&variable) {
            return Some(known.clone());
        } else if self.assigned.contains(&variable) || !type_.is_integer() {
            return (type_.element().is_some() && !self.assigned.contains(&variable))
                .then_some(Known::Array(variable));
        }
        Some(Known::Index(self.initial(variable)))
    }

    /// An integer's value when the nest starts.
    fn initial(&mut self, variable: Variable) -> Affine {
        let constant = match variable {
            Variable::Local(local) => {
                self.around.constants.get(&local).map(|&constant| Affine::from(constant))
            }
            Variable::Global(_) => None,
        };
        constant
            .filter(Affine::is_within_limits)
            .unwrap_or_else(|| self.names.add_symbol(Meaning::Variable(variable)).into())
    }

    fn known(&mut self, operand: &Operand) -> Option<Known> {
        match *operand {
            Operand::Local(local) => self.known_of(Variable::Local(local)),
            Operand::Bool(truth) => Some(values::constant_truth(truth)),
            _ => operand
                .integer()
                .map(Affine::from)
                .filter(Affine::is_within_limits)
                .map(Known::Index),
        }
    }

    fn source_of(&mut self, variable: Variable) -> Source {
        match self.known_of(variable) {
            Some(Known::Index(index)) => {
                Source::Index(index, self.around.type_of(variable).clone())
            }
            _ => Source::Scalar(self.scalar(variable)),
        }
    }

    fn source(&mut self, operand: &Operand) -> Source {
        operand.local().map_or(Source::Constant(operand.clone()), |local| {
            self.source_of(Variable::Local(local))
        })
    }

    fn facts(&mut self, condition: &Operand) -> [System; 2] {
        match self.known(condition) {
            Some(Known::Truth(facts)) => facts,
            _ => Default::default(),
        }
    }

    /// The nodes of a block, and the hazards that arise in it.
    fn nested(&mut self, block: &[Statement]) -> Attempt<(Vec<Node>, Vec<System>)> {
        let outer = (std::mem::take(&mut self.nodes), std::mem::take(&mut self.hazards));
        block.iter().try_for_each(|statement| self.statement(statement))?;
        Ok((
            std::mem::replace(&mut self.nodes, outer.0),
            std::mem::replace(&mut self.hazards, outer.1),
        ))
    }

    fn statement(&mut self, statement: &Statement) -> Attempt<()> {
        match &statement.action {
            Action::Apply { target, operator, operands } => {
                self.operation(*target, operator, operands, statement.span)
            }
            Action::If { condition, then, otherwise } => {
                let is_decided = self.facts(condition).iter().any(is_false);
                for (goes_on, stopping, holds) in
                    [(then, otherwise, true), (otherwise, then, false)]
                {
                    if !is_decided
                        && self.failure((condition, holds), stopping, statement).is_some()
                    {
                        return goes_on.iter().try_for_each(|statement| self.statement(statement));
                    }
                }
                self.branch(condition, [then, otherwise])
            }
            Action::Loop { .. } | Action::Count { .. } if self.depth == MOST_DEPTH => obstacle(
                statement.span,
                format!("more than {MOST_DEPTH} loops lie one inside another"),
            ),
            Action::Loop { body, step } => self.conditional_loop(body, step, statement),
            Action::Count { index, length, body } => {
                self.counted_loop(*index, length, body, statement)
            }
            _ => obstacle(statement.span, "it can end early"),
        }
    }

    fn branch(&mut self, condition: &Operand, blocks: [&Block; 2]) -> Attempt<()> {
        let (facts, condition) = (self.facts(condition), self.source(condition));

        if let Some(impossible) = facts.iter().position(is_false) {
            return blocks[1 - impossible]
                .iter()
                .try_for_each(|statement| self.statement(statement));
        }
        let (mut branches, mut ends): ([Vec<Node>; 2], [BTreeMap<_, _>; 2]) = Default::default();
        for side in 0..2 {
            let before = self.known.clone();
            let (nodes, hazards) = self.nested(blocks[side])?;
            self.hazards
                .extend(hazards.into_iter().map(|hazard| [hazard, facts[side].clone()].concat()));
            (branches[side], ends[side]) = (nodes, std::mem::replace(&mut self.known, before));
        }
        let [first, second] = ends;
        let merge = |(variable, own): (Variable, Known)| match (own, second.get(&variable)?) {
            (own, other) if own == *other => Some((variable, own)),
            // This is how `&&` and `||` arrive.
            (Known::Truth(own), Known::Truth(other)) => {
                let merged =
                    [0, 1].map(|truth| match (is_false(&own[truth]), is_false(&other[truth])) {
                        (true, _) => [&facts[1][..], &other[truth]].concat(),
                        (_, true) => [&facts[0][..], &own[truth]].concat(),
                        _ => System::new(),
                    });
                Some((variable, Known::Truth(merged)))
            }
            _ => None,
        };
        self.known = first.into_iter().filter_map(merge).collect();
        self.nodes.push(Node::If { condition, branches });
        Ok(())
    }
}
