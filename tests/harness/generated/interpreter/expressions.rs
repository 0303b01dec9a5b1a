//! Evaluates expressions, from left to right.

use super::callbacks::Live;
use super::value::{Real, Value};
use super::{Flow, Frame, Interpreter, Run, library, operators};
use crate::generated::model::Expression;

impl Interpreter {
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Run<Value> {
        Ok(match expression {
            Expression::Int(number) | Expression::Hidden(number) => Value::Int(*number),
            Expression::Float(number) => Value::Float(Real(*number)),
            Expression::Bool(holds) => Value::Bool(*holds),
            Expression::Text(text) => Value::Text((*text).into()),
            Expression::None => Value::None,
            Expression::Variable(name) => self.slot(name).value.clone(),
            Expression::Array(elements) => Value::Array(self.evaluate_all(elements)?),
            Expression::Record(fields) => Value::Record(self.evaluate_all(fields)?),
            Expression::Map(entries) => {
                let entry = |(key, value): &(&str, _)| Ok(((*key).into(), self.evaluate(value)?));
                Value::Map(entries.iter().map(entry).collect::<Run<_>>()?)
            }
            Expression::Part(whole, step) => {
                self.evaluate(whole)?.part(&self.evaluate_step(step)?)?
            }
            Expression::Unary(operator, operand) => {
                operators::unary(self.language, operator, &self.evaluate(operand)?)?
            }
            Expression::Binary(left, operator, right) => self.binary(left, operator, right)?,
            Expression::Choice(parts) => {
                let [usual, condition, other] = &**parts;
                let chosen = if self.holds(condition)? { other } else { usual };
                self.evaluate(chosen)?
            }
            Expression::Library(function, arguments) => {
                library::call(self.language, function, &self.evaluate_all(arguments)?)?
            }
            Expression::Call(name, arguments) => self.call(name, arguments)?,
            Expression::Previous(position) => self.previous(*position).unwrap_or(Value::Int(0)),
        })
    }

    pub(super) fn evaluate_all(&mut self, expressions: &[Expression]) -> Run<Vec<Value>> {
        expressions.iter().map(|expression| self.evaluate(expression)).collect()
    }

    pub(super) fn holds(&mut self, condition: &Expression) -> Run<bool> {
        Ok(self.evaluate(condition)? == Value::Bool(true))
    }

    fn binary(&mut self, left: &Expression, operator: &str, right: &Expression) -> Run<Value> {
        let first = self.evaluate(left)?;
        if let "and" | "or" = operator {
            let decisive = Value::Bool(operator == "or");
            if first == decisive {
                return Ok(first);
            }
            let second = self.evaluate(right)?;
            return Ok(if first == Value::None && second != decisive { first } else { second });
        }
        match (operator, right) {
            ("==" | "!=", Expression::None) => {
                Ok(Value::Bool((first == Value::None) == (operator == "==")))
            }
            ("==" | "!=", Expression::Previous(position)) if self.previous(*position).is_none() => {
                Ok(Value::Bool(operator == "!="))
            }
            _ => operators::binary(self.language, &first, operator, &self.evaluate(right)?),
        }
    }

    fn call(&mut self, name: &str, arguments: &[Expression]) -> Run<Value> {
        let arguments = self.evaluate_all(arguments)?;
        let function = self.functions.iter().find(|function| function.name == name);
        let function = function.expect("only defined functions are called").clone();
        let guards = function.guards.iter().map(Live::new).collect();
        self.frames.push(Frame { guards, ..Frame::default() });
        for ((name, _), value) in function.parameters.iter().zip(arguments) {
            self.declare(name, value);
        }
        let flow = match self.check_guards()? {
            Flow::Next => self.block(&function.body)?,
            ended => ended,
        };
        self.frames.pop();
        let Flow::Return(result) = flow else { panic!("{name} ends without a `return`") };
        result.map_or_else(|| Value::zero(function.result), Ok)
    }
}
