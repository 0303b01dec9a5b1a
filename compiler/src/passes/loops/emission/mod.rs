//! Writes a planned nest as functions of the IR.

mod loops;
mod operations;
mod work;

use std::collections::BTreeMap;
use std::rc::Rc;

use quintet_frontend::ir::{
    Action, Arithmetic, Builder, Comparison, Function, LibCall, LocalId, Operand, Operator, Type,
};

use super::Added;
use super::affine::{Affine, Symbol};
use super::nest::{ArrayId, Names, Node, Scalar, Scalars, Scope};
pub use work::{trip_count_bound, work};

/// The operands that a nest's names stand for, in one iteration or in one iteration for each lane.
#[derive(Clone, Default)]
pub struct Iteration {
    /// The lanes' counter has the first lane's value.
    pub symbols: BTreeMap<Symbol, Operand>,
    pub scalars: BTreeMap<Scalar, LocalId>,
    pub arrays: BTreeMap<ArrayId, Operand>,
    lanes: Option<Lanes>,
}

#[derive(Clone)]
struct Lanes {
    counter: Symbol,
    count: usize,
    varying: Rc<Scalars>,
    /// The lanes that have an iteration, and are in this branch.
    mask: Operand,
    /// Whether the other lanes' scalars must keep their values.
    is_in_branch: bool,
}

pub struct Emitter<'a> {
    pub names: &'a Names,
    pub may_thread: bool,
    pub added: &'a Added,
}

impl Iteration {
    pub fn value(&self, builder: &mut Builder, sum: &Affine) -> Operand {
        let mut total = Operand::Long(0);
        for (symbol, &coefficient) in &sum.terms {
            let term = builder.long(
                self.symbols[symbol].clone(),
                Arithmetic::Multiply,
                Operand::Long(coefficient),
            );
            total = builder.long(total, Arithmetic::Add, term);
        }
        builder.long(total, Arithmetic::Add, Operand::Long(sum.constant))
    }

    /// The least of these sums, with `Less`, or else the greatest.
    pub fn extreme(
        &self,
        builder: &mut Builder,
        sums: &[Affine],
        comparison: Comparison,
    ) -> Operand {
        let values: Vec<Operand> = sums.iter().map(|sum| self.value(builder, sum)).collect();
        values
            .into_iter()
            .reduce(|best, value| builder.extreme(best, comparison, value))
            .unwrap_or(Operand::Long(0))
    }

    pub fn all_hold(&self, builder: &mut Builder, constraints: &[Affine]) -> Operand {
        constraints.iter().fold(Operand::Bool(true), |so_far, constraint| {
            let value = self.value(builder, constraint);
            let holds = builder.compare(value, Comparison::GreaterOrEqual, Operand::Long(0));
            builder.select(so_far, holds, Operand::Bool(false))
        })
    }

    /// Moves into a function that takes all these operands as parameters, and gives the arguments.
    pub fn pass_to(&mut self, callee: &mut Function, caller: &Function) -> Vec<Operand> {
        let mut arguments = Vec::new();
        let mut pass = |argument: Operand| {
            arguments.push(argument.clone());
            callee.add_parameter(caller.type_of(&argument))
        };
        for operand in self.symbols.values_mut().chain(self.arrays.values_mut()) {
            if operand.local().is_some() {
                *operand = pass(operand.clone()).into();
            }
        }
        self.scalars.values_mut().for_each(|local| *local = pass((*local).into()));
        arguments
    }
}

impl Emitter<'_> {
    /// Jammed iterations share each inner loop, and each has its own copy of the other code.
    pub fn nodes(&self, builder: &mut Builder, nodes: &[Node], iterations: &[Iteration]) {
        for run in nodes.chunk_by(|left, right| left.scope().is_none() && right.scope().is_none()) {
            match &run[0] {
                Node::Loop(loop_) => self.loop_(builder, loop_, iterations),
                Node::When { constraints, scope } => {
                    let holds = iterations[0].all_hold(builder, constraints);
                    builder.when(holds, |builder| self.scope(builder, scope, iterations.to_vec()));
                }
                _ => {
                    for iteration in iterations {
                        run.iter().for_each(|node| self.operation(builder, node, iteration));
                    }
                }
            }
        }
    }

    fn scope(&self, builder: &mut Builder, scope: &Scope, mut iterations: Vec<Iteration>) {
        for iteration in &mut iterations {
            for &scalar in &scope.private {
                let type_ = self.names.scalars[scalar.0].type_.clone();
                let type_ = match iteration
                    .lanes
                    .as_ref()
                    .filter(|lanes| lanes.varying.contains(&scalar))
                {
                    Some(lanes) => type_.lanes(lanes.count),
                    None => type_,
                };
                iteration.scalars.insert(scalar, builder.variable(Operand::Zero(type_)));
            }
        }
        let mut allocations = Vec::new();
        for (array, length) in &scope.scratch {
            let element = self.names.arrays[array.0].element.clone();
            let buffer = if let Some(length @ 1..=256) = length.as_constant() {
                // A strip that starts at its last element still fits.
                builder.compute(
                    Type::buffer(element),
                    Operator::Scratch(length as usize + 64),
                    Vec::new(),
                )
            } else {
                let length = iterations[0].value(builder, length);
                let bytes = builder.long(
                    length,
                    Arithmetic::Multiply,
                    Operand::Long(element.bytes() as i64),
                );
                let buffer =
                    builder.libcall(LibCall::Scratch, vec![bytes.clone()], Type::buffer(element));
                allocations.push(vec![buffer.clone(), bytes]);
                buffer
            };
            iterations[0].arrays.insert(*array, buffer);
        }
        self.nodes(builder, &scope.body, &iterations);
        for allocation in allocations {
            builder.libcall(LibCall::FreeScratch, allocation, Type::Void);
        }
    }
}

pub fn finish(builder: Builder, result: Option<Operand>) {
    let Builder { function, mut block, span } = builder;
    block.push(quintet_frontend::ir::Statement { action: Action::Return(result), span });
    function.body = block;
}
