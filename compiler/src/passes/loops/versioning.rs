//! Loop versioning. If the tests before a nest pass, an optimised copy without checks runs.
//! Otherwise the original loop runs, and reports any fault on its own line.

use std::rc::Rc;

use quintet_frontend::ir::{
    Arithmetic, Builder, Comparison, Effect, Function, Global, LibCall, Native, Operand, Operator,
    RecordType, Statement, Type, Variable, VectorUnit,
};

use super::affine::{Affine, Symbol};
use super::emission::{self, Emitter, Iteration};
use super::nest::{self, ArrayId, Loop, Meaning, Mode, Names, Node};
use super::raising::Raised;
use super::{Added, scalars};

/// With fewer cycles of work than this, the tests and the call cost more than they save.
const WORTH_A_CALL: f64 = 150.0;
/// The same threshold for a single loop, as a trip count.
const FEWEST_ITERATIONS: i64 = 24;
const FEWEST_LANES: i64 = 6;

/// A nest as it is planned for one kind of processor.
pub struct Version {
    pub unit: Option<VectorUnit>,
    pub nodes: Vec<Node>,
    pub names: Names,
    /// Whether nothing is left for LLVM to vectorise.
    pub is_scheduled: bool,
}

pub struct Versions<'a> {
    pub raised: &'a Raised,
    /// Widest first.
    pub versions: &'a [Version],
    pub asks_processor: bool,
    pub globals: &'a [Global],
    pub added: &'a Added,
}

impl Versions<'_> {
    pub fn write(&self, builder: &mut Builder, original: Statement) {
        let iteration = self.symbols(builder);
        let has = |builder: &mut Builder, version: &Version| match version
            .unit
            .filter(|_| self.asks_processor)
        {
            Some(unit) => {
                let native = Native {
                    effect: Effect::Pure,
                    ..builder.signature(LibCall::VectorBytes, &[], Type::Long)
                };
                let own =
                    builder.compute(Type::Long, Operator::Native(Rc::new(native)), Vec::new());
                builder.compare(own, Comparison::GreaterOrEqual, Operand::Long(unit.bytes() as i64))
            }
            None => Operand::Bool(true),
        };
        let (narrowest, wider) = self.versions.split_last().expect("there is a version");
        // A short nest, which may run millions of times, pays only for the first test.
        let is_worthwhile = self.is_worthwhile(builder, &iteration);
        let is_eligible = builder.all_of(is_worthwhile, |builder| {
            let is_supported = has(builder, narrowest);
            self.raised.hazards.iter().fold(is_supported, |is_safe, hazard| {
                let holds = iteration.all_hold(builder, hazard);
                builder.select(holds, Operand::Bool(false), is_safe)
            })
        });
        let fast = |builder: &mut Builder| {
            let is_wide =
                wider.first().map_or(Operand::Bool(false), |version| has(builder, version));
            builder.either(
                is_wide,
                |own| self.call(own, &wider[0], &iteration),
                |own| self.call(own, narrowest, &iteration),
            );
            self.finish_counter(builder, &iteration);
            builder.block.extend_from_slice(&self.raised.releases);
        };
        builder.either(is_eligible, fast, |builder| builder.block.push(original));
    }

    /// Reads a variable. An array is borrowed, so its reference count does not change.
    fn get(&self, builder: &mut Builder, variable: Variable) -> Operand {
        let Variable::Global(global) = variable else { return builder.get(variable, Type::Void) };
        let value = builder.load(global, self.globals[global.0].type_.clone());
        if let Some(local) = value.local() {
            builder.function[local].is_borrowed = builder.function[local].type_.is_counted();
        }
        value
    }

    fn symbols(&self, builder: &mut Builder) -> Iteration {
        let mut iteration = Iteration::default();
        for (number, meaning) in self.raised.names.symbols.iter().enumerate() {
            let value = match meaning {
                Meaning::Counter => continue,
                Meaning::Variable(variable) => {
                    let value = self.get(builder, *variable);
                    builder.compute(Type::Long, Operator::Convert, vec![value])
                }
                Meaning::Size(array, operator) => {
                    let array = self.get(builder, *array);
                    builder.compute(Type::Long, operator.clone(), vec![array])
                }
                Meaning::Product(left, right) => {
                    let [left, right] = [left, right].map(|side| iteration.value(builder, side));
                    builder.long(left, Arithmetic::Multiply, right)
                }
                Meaning::Quotient(left, right) => {
                    let [left, right] = [left, right].map(|side| iteration.value(builder, side));
                    let is_positive =
                        builder.compare(right.clone(), Comparison::Greater, Operand::Long(0));
                    let divisor = builder.select(is_positive.clone(), right, Operand::Long(1));
                    let quotient = builder.long(left, Arithmetic::Divide, divisor);
                    builder.select(is_positive, quotient, Operand::Long(0))
                }
            };
            iteration.symbols.insert(Symbol(number), value);
        }
        iteration
    }

    /// Whether there is enough work, and enough iterations to fill the vectors of its deepest part.
    fn is_worthwhile(&self, builder: &mut Builder, iteration: &Iteration) -> Operand {
        fn widths<'a>(nodes: &'a [Node], around: &[&'a Loop], found: &mut Vec<(usize, Affine)>) {
            for node in nodes {
                let inner = around.iter().copied().chain(node.as_loop()).collect::<Vec<_>>();
                if let Some(own) =
                    node.as_loop().filter(|own| own.step > 1 || matches!(own.mode, Mode::Vector(_)))
                {
                    found.push((
                        around.len() + nest::height(own.body()),
                        emission::trip_count_bound(own, around),
                    ));
                }
                node.bodies().for_each(|body| widths(body, &inner, found));
            }
        }

        let is_enough = |builder: &mut Builder| {
            let root = [Node::Loop(self.raised.root.clone())];
            let work = emission::work(builder, &root, iteration, &self.raised.names);
            builder.compare(work, Comparison::GreaterOrEqual, Operand::Double(WORTH_A_CALL))
        };
        if self.raised.root.is_innermost() {
            let iterations =
                iteration.value(builder, &emission::trip_count_bound(&self.raised.root, &[]));
            return builder.compare(
                iterations,
                Comparison::GreaterOrEqual,
                Operand::Long(FEWEST_ITERATIONS),
            );
        }
        let mut found = Vec::new();
        widths(&self.versions[0].nodes, &[], &mut found);
        let Some(deepest) = found.iter().map(|own| own.0).max() else { return is_enough(builder) };
        let spans: Vec<Affine> =
            found.into_iter().filter(|own| own.0 == deepest).map(|own| own.1).collect();
        let widest = iteration.extreme(builder, &spans, Comparison::Greater);
        let is_wide =
            builder.compare(widest, Comparison::GreaterOrEqual, Operand::Long(FEWEST_LANES));
        builder.all_of(is_wide, is_enough)
    }

    fn call(&self, builder: &mut Builder, version: &Version, iteration: &Iteration) {
        let (Version { unit, nodes, names, is_scheduled }, mut iteration) =
            (version, iteration.clone());
        let nodes = &[&nodes[..], &self.raised.epilogue].concat();
        for scalar in scalars::mentioned(nodes) {
            let value = self
                .get(builder, names.scalars[scalar.0].variable.expect("the others are private"));
            iteration.scalars.insert(scalar, builder.variable(value));
        }
        for (number, array) in names.arrays.iter().enumerate() {
            iteration.arrays.extend(
                array.variable.map(|variable| (ArrayId(number), self.get(builder, variable))),
            );
        }
        let outputs = Vec::from_iter(&self.raised.outputs & &scalars::mentioned(nodes));
        let fields = outputs
            .iter()
            .map(|output| (output.0.to_string().into(), names.scalars[output.0].type_.clone()));
        let result = Type::Record(Rc::new(RecordType { name: None, fields: fields.collect() }));
        let mut kernel = Function {
            result: result.clone(),
            vector_unit: *unit,
            is_scheduled: *is_scheduled,
            ..builder.function.outlined("nest")
        };
        let arguments = iteration.pass_to(&mut kernel, builder.function);

        // A function that is outlined already is one thread's part.
        let emitter =
            Emitter { names, may_thread: !builder.function.is_outlined, added: self.added };
        let mut body = Builder::new(&mut kernel, builder.span);
        emitter.nodes(&mut body, nodes, std::slice::from_ref(&iteration));
        let results = outputs.iter().enumerate().fold(
            Operand::Zero(result.clone()),
            |record, (field, output)| {
                body.compute(
                    result.clone(),
                    Operator::WithField(field),
                    vec![record, iteration.scalars[output].into()],
                )
            },
        );
        emission::finish(body, Some(results));

        let results = builder.compute(result, Operator::Call(self.added.add(kernel)), arguments);
        for (field, output) in outputs.iter().map(|output| &names.scalars[output.0]).enumerate() {
            let value = builder.compute(
                output.type_.clone(),
                Operator::Field(field),
                vec![results.clone()],
            );
            builder.set(output.variable.expect("an output is a variable"), value);
        }
    }

    fn finish_counter(&self, builder: &mut Builder, iteration: &Iteration) {
        let Raised { counter: Some(counter), root, .. } = self.raised else { return };
        let iterations = iteration.extreme(
            builder,
            &[0.into(), emission::trip_count_bound(root, &[])],
            Comparison::Greater,
        );
        let (start, distance) = (
            iteration.value(builder, &counter.start),
            builder.long(iterations, Arithmetic::Multiply, Operand::Long(counter.step)),
        );
        let mut value = builder.long(start, Arithmetic::Add, distance);
        let old = self.get(builder, counter.variable);
        if builder.function.type_of(&old) == Type::Int {
            value = builder.compute(Type::Int, Operator::Narrow, vec![value]);
        }
        builder.set(counter.variable, value);
    }
}
