//! Arithmetic on a tagged value that turns out to hold an array.
//!
//! That is rare and may nest to any depth, so each operator has one recursive function for it, and
//! the code at the operator itself only tests whether to call that.

use quintet_abi::Kind;

use super::frame::Frame;
use super::instances::InstanceKey;
use super::lattice::union;
use super::value::Value;
use super::{Checked, Checker};
use crate::ir::{self, Action, Comparison, Operator, Type};
use crate::source::Span;
use crate::syntax::ast::Arithmetic;

#[derive(Clone, Copy)]
pub enum Operation {
    Binary(Arithmetic),
    Negation,
}

impl Operation {
    fn sign(self) -> &'static str {
        match self {
            Operation::Binary(operator) => operator.sign(),
            Operation::Negation => "-",
        }
    }

    /// Stands for its function. There is one in each file, since the file decides what it means.
    fn place(self, sign: Span) -> Span {
        match self {
            Operation::Binary(operator) => Span { start: operator as u32, end: 0, ..sign },
            Operation::Negation => Span { start: u32::MAX, end: 0, ..sign },
        }
    }
}

impl Checker<'_> {
    /// Whether a tagged value holds more than a single number, bool or string.
    pub(super) fn holds_container(&mut self, tagged: &Value, span: Span) -> Value {
        let kind = self.apply(Operator::KindOf, &[tagged], Type::Long, span);
        self.compare_with_scalars(&kind, Comparison::Greater, span)
    }

    fn compare_with_scalars(&mut self, kind: &Value, comparison: Comparison, span: Span) -> Value {
        let last_scalar = Value::long(Kind::Text as i64, span);
        self.apply_comparison(kind, comparison, &last_scalar, span)
    }

    /// `on_scalars` is the operation for where no side holds an array.
    pub(super) fn unless_holding_arrays(
        &mut self,
        operation: Operation,
        sides: &[Value],
        sign: Span,
        on_scalars: impl FnOnce(&mut Self) -> Checked<Value>,
    ) -> Checked<Value> {
        let tagged: Vec<&Value> = sides.iter().filter(|side| side.type_ == Type::Any).collect();
        if tagged.is_empty()
            || sides
                .iter()
                .any(|side| !(side.type_.present().is_number() || side.type_ == Type::Any))
        {
            return on_scalars(self);
        }
        let kinds = tagged
            .into_iter()
            .map(|side| self.apply(Operator::KindOf, &[side], Type::Long, sign))
            .collect::<Vec<_>>();
        let highest =
            self.call_library("max", vec![kinds[0].clone(), kinds[kinds.len() - 1].clone()], sign)?;
        let are_scalars = self.compare_with_scalars(&highest, Comparison::LessOrEqual, sign);
        self.select(
            &are_scalars,
            on_scalars,
            |checker| checker.on_arrays(operation, sides, sign),
            union,
        )
    }

    /// A single operand is passed as both sides.
    fn on_arrays(&mut self, operation: Operation, sides: &[Value], sign: Span) -> Checked<Value> {
        let place = operation.place(sign);
        let id = self.instance_id(&InstanceKey::part(place, ir::ENTRY), "this operator", sign)?;
        let rules = self.frame.rules;
        self.check_once(id, place, |checker| {
            let function = ir::Function {
                result: Type::Any,
                ..ir::Function::new(operation.sign().into(), true)
            };
            checker.frame = Frame::new(id, function, rules);
            let sides = [(); 2].map(|()| Value::new(checker.temporary(Type::Any), Type::Any, sign));
            checker
                .frame
                .function
                .parameters
                .extend(sides.iter().filter_map(|side| side.operand.local()));
            let result = checker.elementwise(operation, &sides, sign);
            let result = checker.recover(result);
            checker.emit(Action::Return(result.map(|result| result.operand)), sign);
        });
        self.frame.findings.calls.push((id, sign));
        let sides = self.each(sides, |checker, side| checker.convert(side.clone(), &Type::Any))?;
        Ok(self.apply(Operator::Call(id), &[&sides[0], &sides[sides.len() - 1]], Type::Any, sign))
    }

    fn elementwise(
        &mut self,
        operation: Operation,
        sides: &[Value; 2],
        sign: Span,
    ) -> Checked<Value> {
        let action = Value::text(&format!("`{}`", operation.sign()), sign);
        let arrays = self.each([false, true], |checker, is_right| {
            checker.call_library(
                "_spread",
                vec![
                    action.clone(),
                    sides[0].clone(),
                    sides[1].clone(),
                    Value::bool(is_right, sign),
                ],
                sign,
            )
        })?;
        let result = self.map(&arrays, sign, |checker, mut elements| {
            let right = elements.remove(1);
            match operation {
                Operation::Binary(operator) => {
                    checker.arithmetic(operator, elements.remove(0), right, sign)
                }
                Operation::Negation => checker.negate(right, sign),
            }
        })?;
        self.convert(result, &Type::Any)
    }
}
