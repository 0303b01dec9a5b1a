//! Making and copying IR, for the passes.

use std::collections::HashMap;
use std::rc::Rc;

use super::{
    Action, Arithmetic, Block, Comparison, Effect, ExternalName, Function, FunctionId, GlobalId,
    LaneOperation, LibCall, LocalId, Native, Operand, Operator, Statement, Type, Variable,
};
use crate::source::Span;

/// Adds statements, all at one place in the source, to a block of a function.
pub struct Builder<'a> {
    pub function: &'a mut Function,
    pub block: Block,
    pub span: Span,
}

impl<'a> Builder<'a> {
    pub fn new(function: &'a mut Function, span: Span) -> Self {
        Self { function, block: Block::new(), span }
    }

    pub fn push(&mut self, action: Action) {
        self.block.push(Statement { action, span: self.span });
    }

    pub fn assign(&mut self, target: LocalId, operator: Operator, operands: Vec<Operand>) {
        self.push(Action::Apply { target: Some(target), operator, operands });
    }

    pub fn compute(&mut self, type_: Type, operator: Operator, operands: Vec<Operand>) -> Operand {
        let target = self.function.add_local(None, type_);
        self.assign(target, operator, operands);
        target.into()
    }

    pub fn perform(&mut self, operator: Operator, operands: Vec<Operand>) {
        self.push(Action::Apply { target: None, operator, operands });
    }

    /// A new local that starts with this value.
    pub fn variable(&mut self, value: Operand) -> LocalId {
        let local = self.function.add_local(None, self.function.type_of(&value));
        self.set(Variable::Local(local), value);
        local
    }

    pub fn get(&mut self, variable: Variable, type_: Type) -> Operand {
        match variable {
            Variable::Local(local) => local.into(),
            Variable::Global(global) => self.load(global, type_),
        }
    }

    pub fn set(&mut self, variable: Variable, value: Operand) {
        match variable {
            Variable::Local(local) => self.assign(local, Operator::Copy, vec![value]),
            Variable::Global(global) => self.perform(Operator::Store(global), vec![value]),
        }
    }

    pub fn load(&mut self, global: GlobalId, type_: Type) -> Operand {
        self.compute(type_, Operator::Load(global), Vec::new())
    }

    /// Calls a function that has no parameters.
    pub fn call(&mut self, function: FunctionId, result: Type) -> Operand {
        self.compute(result, Operator::Call(function), Vec::new())
    }

    /// The signature of a call that borrows these arguments.
    pub fn signature(&self, call: LibCall, arguments: &[Operand], result: Type) -> Native {
        let parameters = arguments.iter().map(|given| (self.function.type_of(given), false));
        Native {
            name: ExternalName::LibCall(call),
            parameters: parameters.collect(),
            result,
            effect: Effect::MayStop,
        }
    }

    pub fn libcall(&mut self, call: LibCall, arguments: Vec<Operand>, result: Type) -> Operand {
        let operator = Operator::Native(Rc::new(self.signature(call, &arguments, result.clone())));
        if result != Type::Void {
            return self.compute(result, operator, arguments);
        }
        self.perform(operator, arguments);
        Operand::Zero(Type::Void)
    }

    /// Arithmetic on longs that cannot overflow. It adds nothing where an operand decides it.
    pub fn long(&mut self, left: Operand, operation: Arithmetic, right: Operand) -> Operand {
        match (left.integer(), operation, right.integer()) {
            (_, Arithmetic::Add | Arithmetic::Subtract, Some(0))
            | (_, Arithmetic::Multiply | Arithmetic::Divide, Some(1))
            | (Some(0), Arithmetic::Multiply, _) => left,
            (Some(0), Arithmetic::Add, _) | (Some(1), Arithmetic::Multiply, _) => right,
            _ => self.compute(Type::Long, Operator::Wrapping(operation), vec![left, right]),
        }
    }

    pub fn compare(&mut self, left: Operand, comparison: Comparison, right: Operand) -> Operand {
        self.compute(Type::Bool, Operator::Compare(comparison), vec![left, right])
    }

    pub fn select(&mut self, condition: Operand, then: Operand, otherwise: Operand) -> Operand {
        match condition {
            Operand::Bool(truth) => {
                if truth {
                    then
                } else {
                    otherwise
                }
            }
            _ => {
                let type_ = self.function.type_of(&then);
                self.compute(type_, Operator::Select, vec![condition, then, otherwise])
            }
        }
    }

    /// `left` if it stands in that relation to `right`, and else `right`.
    pub fn extreme(&mut self, left: Operand, comparison: Comparison, right: Operand) -> Operand {
        let holds = self.compare(left.clone(), comparison, right.clone());
        self.select(holds, left, right)
    }

    /// An operation on vectors, with no lane masked.
    pub fn in_all_lanes(
        &mut self,
        type_: Type,
        operator: Operator,
        mut operands: Vec<Operand>,
    ) -> Operand {
        operands.push(Operand::Bool(true));
        self.compute(type_, Operator::Lanes(LaneOperation::Each(operator.into())), operands)
    }

    /// Runs `body` with each long from zero up to `length`.
    pub fn count(&mut self, length: Operand, body: impl FnOnce(&mut Self, Operand)) {
        let index = self.function.add_local(None, Type::Long);
        let body = self.nested(|builder| body(builder, index.into()));
        self.push(Action::Count { index, length, body });
    }

    pub fn nested(&mut self, build: impl FnOnce(&mut Self)) -> Block {
        let outer = std::mem::take(&mut self.block);
        build(self);
        std::mem::replace(&mut self.block, outer)
    }

    pub fn either(
        &mut self,
        condition: Operand,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        match condition {
            Operand::Bool(true) => then(self),
            Operand::Bool(false) => otherwise(self),
            _ => {
                let (then, otherwise) = (self.nested(then), self.nested(otherwise));
                self.push(Action::If { condition, then, otherwise });
            }
        }
    }

    pub fn when(&mut self, condition: Operand, then: impl FnOnce(&mut Self)) {
        self.either(condition, then, |_| {});
    }

    pub fn not(&mut self, truth: Operand) -> Operand {
        match truth {
            Operand::Bool(truth) => Operand::Bool(!truth),
            _ => self.compute(Type::Bool, Operator::Not, vec![truth]),
        }
    }

    /// `first && second`
    pub fn all_of(&mut self, first: Operand, second: impl FnOnce(&mut Self) -> Operand) -> Operand {
        self.short_circuit(first, false, second)
    }

    /// `first || second`
    pub fn either_of(
        &mut self,
        first: Operand,
        second: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        self.short_circuit(first, true, second)
    }

    fn short_circuit(
        &mut self,
        first: Operand,
        decisive: bool,
        second: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        if let Operand::Bool(truth) = first {
            return if truth == decisive { first } else { second(self) };
        }
        let result = self.variable(first.clone());
        let undecided = self.nested(|builder| {
            let second = second(builder);
            builder.set(Variable::Local(result), second);
        });
        let [then, otherwise] =
            if decisive { [Block::new(), undecided] } else { [undecided, Block::new()] };
        self.push(Action::If { condition: first, then, otherwise });
        result.into()
    }

    /// Whether any holds. Each is computed only if none before it did.
    pub fn any<T>(
        &mut self,
        items: &[T],
        holds: &mut impl FnMut(&mut Self, &T) -> Operand,
    ) -> Operand {
        items.iter().fold(Operand::Bool(false), |found, item| {
            self.either_of(found, |builder| holds(builder, item))
        })
    }
}

/// Has `step` emit what stands in each statement's place, after it has done so inside that one.
/// The builder is at the statement's place, and holds the new block as far as it has come.
pub fn rewrite(function: &mut Function, mut step: impl FnMut(&mut Builder, Statement)) {
    let mut body = std::mem::take(&mut function.body);
    super::visit_blocks_mut(&mut body, &mut |block| {
        let mut builder = Builder::new(function, Span::default());
        for statement in std::mem::take(block) {
            builder.span = statement.span;
            step(&mut builder, statement);
        }
        *block = builder.block;
    });
    function.body = body;
}

/// A copy of a loop with temporaries of its own, so that each is still assigned in one place.
/// No temporary that a loop of the source assigns is used outside it.
pub fn copy_loop(function: &mut Function, original: &Statement) -> Statement {
    let mut fresh = HashMap::new();
    super::visit(std::slice::from_ref(original), &mut |statement| {
        for local in statement.assigned() {
            if function[local].name.is_none() {
                fresh
                    .entry(local)
                    .or_insert_with(|| function.add_local(None, function[local].type_.clone()));
            }
        }
    });
    let mut copy = vec![original.clone()];
    super::visit_blocks_mut(&mut copy, &mut |block| {
        for local in block.iter_mut().flat_map(Statement::locals_mut) {
            *local = fresh.get(local).copied().unwrap_or(*local);
        }
    });
    copy.remove(0)
}
