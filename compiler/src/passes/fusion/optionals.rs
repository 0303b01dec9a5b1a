//! Splits each optional number into the number and a bool, which vectors can hold.

use std::collections::HashMap;

use quintet_frontend::ir::{
    Action, Builder, Function, LocalId, Operand, Operator, Statement, Type,
};

/// Whether a statement computes only on plain values and optional ones.
pub fn is_splittable(statement: &Statement, function: &Function) -> bool {
    !statement.any(&mut |inner| {
        let is_simple = match &inner.action {
            Action::Apply {
                operator: Operator::Wrap | Operator::IsPresent | Operator::Unwrap,
                ..
            } => true,
            Action::Apply { operator, .. } => operator.only_computes(),
            action => matches!(action, Action::If { .. }),
        };
        let mut locals = inner.reads().into_iter().chain(inner.assigned());
        !is_simple || locals.any(|local| !function[local].type_.present().is_plain())
    })
}

/// Copies statements from one function to another.
pub struct Splitter<'a> {
    pub source: &'a Function,
    /// The new value, and for an optional whether it is present. A value that is not is zero.
    pub parts: HashMap<LocalId, (Operand, Operand)>,
}

impl Splitter<'_> {
    pub fn get(&self, operand: &Operand) -> (Operand, Operand) {
        match operand {
            Operand::Local(local) => self.parts[local].clone(),
            Operand::Zero(Type::Optional(inner)) => {
                (Operand::Zero(Type::clone(inner)), Operand::Bool(false))
            }
            _ => (operand.clone(), Operand::Bool(true)),
        }
    }

    fn target(&mut self, builder: &mut Builder, local: LocalId) -> [Option<LocalId>; 2] {
        let type_ = &self.source[local].type_;
        let (value, present) = self.parts.entry(local).or_insert_with(|| {
            let mut add = |type_: &Type| builder.function.add_local(None, type_.clone()).into();
            (
                add(type_.present()),
                if type_.is_optional() { add(&Type::Bool) } else { Operand::Bool(true) },
            )
        });
        [value.local(), present.local()]
    }

    pub fn copy(&mut self, builder: &mut Builder, block: &[Statement]) {
        for statement in block {
            builder.span = statement.span;
            match &statement.action {
                Action::If { condition, then, otherwise } => {
                    let condition = self.get(condition).0;
                    let [then, otherwise] = [then, otherwise]
                        .map(|branch| builder.nested(|builder| self.copy(builder, branch)));
                    builder.push(Action::If { condition, then, otherwise });
                }
                Action::Apply { target: Some(target), operator, operands } => {
                    let (values, present): (Vec<_>, Vec<_>) =
                        operands.iter().map(|own| self.get(own)).unzip();
                    let [target, flag] = self.target(builder, *target);
                    let (operator, operands) = match operator {
                        Operator::Wrap | Operator::Unwrap => (Operator::Copy, values),
                        Operator::IsPresent => (Operator::Copy, present.clone()),
                        _ => (operator.clone(), values),
                    };
                    builder.push(Action::Apply { target, operator, operands });
                    if let Some(flag) = flag {
                        builder.assign(flag, Operator::Copy, present);
                    }
                }
                _ => unreachable!("the statement is splittable"),
            }
        }
    }
}
