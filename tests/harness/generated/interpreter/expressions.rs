//! Evaluates expressions, from left to right.

use super::callbacks::Live;
use super::columns::{CellType, Column};
use super::table::{Row, Table};
use super::value::{Real, Value};
use super::{Flow, Frame, Interpreter, Run, library, operators};
use crate::generated::language::Language;
use crate::generated::model::{COLUMNS, DataFile, Expression};

impl Interpreter {
    pub(super) fn evaluate(&mut self, expression: &Expression) -> Run<Value> {
        Ok(match expression {
            Expression::Int(number) if i32::try_from(*number).is_err() => Value::Long(*number),
            Expression::Int(number) | Expression::Hidden(number) => Value::Int(*number),
            Expression::Float(number) => Value::Float(Real(*number)),
            Expression::Bool(holds) => Value::Bool(*holds),
            Expression::Text(text) => Value::Text((*text).into()),
            Expression::None => Value::None,
            Expression::Variable(name) => self.slot(name).value.clone().fitting(self.language)?,
            Expression::Array(elements) => Value::Array(self.evaluate_all(elements)?),
            Expression::Record(fields) => Value::Record(self.evaluate_all(fields)?),
            Expression::Row(cells) => {
                let titles = COLUMNS.iter().map(|column| column.0.into());
                let cells = titles.zip(self.evaluate_all(cells)?).collect();
                Value::Row(Row { cells, is_tuple: true })
            }
            Expression::NoRows => {
                Value::Table(Table::empty(COLUMNS.iter().map(|column| column.0), true))
            }
            Expression::Read(file, _) => self.read_file(file)?,
            Expression::Widened(ints) => self.evaluate(ints)?.widened(),
            Expression::Named(..) => panic!("only a library call has named arguments"),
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
            Expression::Library(function, arguments) => self.call_library(function, arguments)?,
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
        let tests_none = |value: &Value| Value::Bool((*value == Value::None) == (operator == "=="));
        match (operator, right) {
            ("and" | "or", _) if first == Value::Bool(operator == "or") => Ok(first),
            ("==" | "!=", Expression::None) => match &first {
                Value::Column(column) => {
                    Column::new(CellType::Bool, column.cells.iter().map(tests_none))
                        .map(Value::Column)
                }
                single => Ok(tests_none(single)),
            },
            ("==" | "!=", Expression::Previous(position)) if self.previous(*position).is_none() => {
                Ok(Value::Bool(operator == "!="))
            }
            ("+", _) if first == Value::None => match self.evaluate(right)? {
                Value::Text(text)
                    if self.language == Language::Dave && self.frame().is_printing =>
                {
                    Value::checked_text(format!("none{text}"))
                }
                second => operators::binary(self.language, &first, operator, &second),
            },
            _ => operators::binary(self.language, &first, operator, &self.evaluate(right)?),
        }
    }

    fn read_file(&mut self, file: &DataFile) -> Run<Value> {
        let mut columns = Vec::new();
        for (title, cells) in &file.columns {
            let cells = Value::Array(self.evaluate_all(cells)?);
            columns.push(Column::from_value(&cells, 0)?.titled(title));
        }
        Table::new(columns).map(Value::Table)
    }

    fn call_library(&mut self, function: &str, arguments: &[Expression]) -> Run<Value> {
        let (mut values, mut options) = (Vec::new(), Vec::new());
        for argument in arguments {
            match argument {
                Expression::Named(name, value) => options.push((*name, self.evaluate(value)?)),
                _ => values.push(self.evaluate(argument)?),
            }
        }
        library::call_with_options(self.language, function, &values, &options)
    }

    fn call(&mut self, name: &str, arguments: &[Expression]) -> Run<Value> {
        let arguments = self.evaluate_all(arguments)?;
        let function = self.functions.iter().find(|function| function.name == name);
        let function = function.expect("only defined functions are called").clone();
        let guards = function.guards.iter().map(Live::new).collect();
        self.frames.push(Frame { guards, ..Frame::default() });
        let caller = std::mem::replace(&mut self.language, function.language);
        for ((name, _), value) in function.parameters.iter().zip(arguments) {
            self.declare(name, value.fitting(function.language)?);
        }
        let flow = match self.check_guards()? {
            Flow::Next => self.block(&function.body)?,
            ended => ended,
        };
        self.frames.pop();
        self.language = caller;
        let Flow::Return(result) = flow else { panic!("{name} ends without a `return`") };
        result.map_or_else(|| Value::zero(function.result), |result| result.fitting(caller))
    }
}
