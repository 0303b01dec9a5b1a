//! An analysis: which integers are constants, and which arrays always have one shape.

use quintet_frontend::ir::{self, Action, Function, Operand, Operator, Program, Statement};

use super::{Algebra, MOST_ELEMENTS, algebra};

/// Facts travel one call further in each round. A program that needs more is left as it is.
const MOST_ROUNDS: usize = 12;

#[derive(Clone, Default, PartialEq)]
enum Fact {
    #[default]
    Unassigned,
    Number(i64),
    Shape(Vec<usize>),
    Varies,
}

impl Fact {
    /// Returns whether that changed it.
    fn admit(&mut self, other: Fact) -> bool {
        let is_new = other != Fact::Unassigned && other != *self && *self != Fact::Varies;
        if is_new {
            *self = if *self == Fact::Unassigned { other } else { Fact::Varies };
        }
        is_new
    }
}

/// One for each of a function's locals.
#[derive(Clone)]
pub struct Facts(Vec<Fact>);

/// A product's rows, the length of its sums, and its columns.
pub type Sizes = [usize; 3];

impl Facts {
    fn of(&self, operand: &Operand) -> Fact {
        match operand {
            Operand::Local(local) => self.0.get(local.0).cloned().unwrap_or(Fact::Varies),
            _ => operand.integer().map_or(Fact::Varies, Fact::Number),
        }
    }

    pub fn shape(&self, operand: &Operand) -> Option<Vec<usize>> {
        if let Fact::Shape(shape) = self.of(operand) { Some(shape) } else { None }
    }

    pub fn is_small_number(&self, operand: &Operand) -> bool {
        matches!(self.of(operand), Fact::Number(number) if number <= MOST_ELEMENTS as i64)
    }

    pub fn small_shape(&self, operand: &Operand) -> Option<Vec<usize>> {
        self.shape(operand).filter(|shape| (1..=MOST_ELEMENTS).contains(&shape.iter().product()))
    }

    /// The sizes, and the result's shape, if the two sides are known to fit.
    pub fn product(&self, sides: [(&Operand, bool); 2]) -> Option<(Sizes, Vec<usize>)> {
        let [left, right] = sides.map(|(side, is_transposed)| {
            self.shape(side)
                .map(|shape| if is_transposed { shape.into_iter().rev().collect() } else { shape })
        });
        let (left, right) = (left?, right?);
        let ((&inner, rows), (&height, columns)) = (left.split_last()?, right.split_first()?);
        let sizes = [rows.iter().product(), inner, columns.iter().product()];
        (inner == height).then(|| (sizes, [rows, columns].concat()))
    }

    fn result(
        &self,
        statement: &Statement,
        operator: &Operator,
        operands: &[Operand],
    ) -> Option<Fact> {
        // Keeps every product of sizes in range.
        const LARGEST: i64 = 1 << 20;
        if let Operator::ArrayOf(shape) = operator {
            return Some(Fact::Shape(shape.clone()));
        }
        let given: Vec<Fact> = operands.iter().map(|operand| self.of(operand)).collect();
        if given.contains(&Fact::Unassigned) {
            return Some(Fact::Unassigned);
        }
        let size = |fact: &Fact| match *fact {
            Fact::Number(size @ 0..LARGEST) => Some(size as usize),
            _ => None,
        };
        Some(match (operator, &given[..]) {
            (Operator::Copy | Operator::Convert, [only]) => only.clone(),
            (Operator::Extent(axis), [Fact::Shape(shape)]) => Fact::Number(shape[*axis] as i64),
            (Operator::Length, [Fact::Shape(shape)]) => {
                Fact::Number(shape.iter().product::<usize>() as i64)
            }
            (Operator::NewArray { .. }, sizes) => {
                Fact::Shape(sizes.iter().map(size).collect::<Option<_>>()?)
            }
            _ => Fact::Shape(match algebra(statement)? {
                Algebra::Product(sides) => self.product(sides)?.1,
                Algebra::Transpose(matrix) => {
                    let mut shape = self.shape(matrix)?;
                    shape.swap(0, 1);
                    shape
                }
            }),
        })
    }
}

pub fn infer(program: &Program) -> Option<Vec<Facts>> {
    let unassigned = |function: &Function| Facts(vec![Fact::Unassigned; function.locals.len()]);
    let mut all: Vec<Facts> = program.functions.iter().map(unassigned).collect();
    let mut results = vec![Fact::Unassigned; all.len()];
    let mut globals = vec![Fact::Unassigned; program.globals.len()];
    for _ in 0..MOST_ROUNDS {
        let mut has_changed = false;
        for (own, function) in
            program.functions.iter().enumerate().filter(|(_, own)| !own.is_outlined)
        {
            ir::visit(&function.body, &mut |statement| {
                let fact = match &statement.action {
                    Action::Return(Some(value)) => {
                        return has_changed |= results[own].admit(all[own].of(value));
                    }
                    Action::Apply { operator: Operator::Store(global), operands, .. } => {
                        return has_changed |= globals[global.0].admit(all[own].of(&operands[0]));
                    }
                    Action::Apply { operator: Operator::Load(global), .. } => {
                        // Other globals can be zero without a store that says so.
                        let is_declared = program[*global].role == ir::GlobalRole::TopLevel;
                        is_declared.then(|| globals[global.0].clone())
                    }
                    Action::Apply { operator: Operator::Call(callee), operands, .. } => {
                        for (parameter, argument) in
                            program[*callee].parameters.iter().zip(operands)
                        {
                            let given = all[own].of(argument);
                            has_changed |= all[callee.0].0[parameter.0].admit(given);
                        }
                        Some(results[callee.0].clone())
                    }
                    Action::Apply { operator, operands, .. } => {
                        all[own].result(statement, operator, operands)
                    }
                    _ => None,
                };
                for local in statement.assigned() {
                    let type_ = &function[local].type_;
                    let is_tracked = type_.is_integer() || type_.as_array().is_some();
                    let fact = fact.clone().filter(|_| is_tracked).unwrap_or(Fact::Varies);
                    has_changed |= all[own].0[local.0].admit(fact);
                }
            });
        }
        if !has_changed {
            return Some(all);
        }
    }
    None
}
