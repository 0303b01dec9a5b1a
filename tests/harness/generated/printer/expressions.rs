//! Writes expressions, with parentheses wherever the languages' precedences might differ.

use super::Printer;
use crate::generated::language::Language::{Dampl, Darn, Dcl};
use crate::generated::model::{Expression, FIELDS, Step};

impl Printer<'_> {
    pub(super) fn whole(&self, expression: &Expression) -> String {
        let language = self.language;
        match expression {
            Expression::Int(number) => number.to_string(),
            Expression::Float(number) => format!("{number:?}"),
            Expression::Bool(holds) => language.truth(*holds).into(),
            Expression::Text(text) => format!("{text:?}"),
            Expression::None => language.missing().into(),
            Expression::Hidden(number) => format!("len(args()) + {number}"),
            Expression::Variable(name) => name.clone(),
            Expression::Array(cells) => language.array(cells.iter().map(|cell| self.whole(cell))),
            Expression::Map(entries) => {
                language.map(entries.iter().map(|(key, value)| (*key, self.whole(value))))
            }
            Expression::Record(fields) => {
                language.record(self.record_name, fields.iter().map(|field| self.whole(field)))
            }
            Expression::Part(whole, step) => match **whole {
                // In DARN, brackets after a literal are more rows.
                Expression::Array(_) => format!("({}){}", self.whole(whole), self.step(step)),
                _ => self.operand(whole) + &self.step(step),
            },
            Expression::Unary("not", operand) if language == Dcl => {
                format!("!{}", self.operand(operand))
            }
            Expression::Unary("not", operand) => format!("not {}", self.operand(operand)),
            Expression::Unary(operator, operand) => format!("{operator}{}", self.operand(operand)),
            Expression::Binary(left, operator, right) => {
                format!("{} {operator} {}", self.operand(left), self.operand(right))
            }
            Expression::Choice(parts) => {
                let [usual, condition, other] = &**parts;
                let (usual, other) = (self.operand(usual), self.operand(other));
                format!("{usual} butthistime ({}) {other}", self.whole(condition))
            }
            Expression::Library("matmul", factors) if language == Darn => {
                format!("({} * {})", self.operand(&factors[0]), self.operand(&factors[1]))
            }
            Expression::Library(function, arguments) => {
                format!("{function}({})", self.list(arguments))
            }
            Expression::Call(function, arguments) => {
                format!("{function}({})", self.list(arguments))
            }
            Expression::Previous(position) => {
                let callback = self.callback.as_ref().expect("`~` is used only in callbacks");
                format!("~{}", self.whole(&callback.remembered[*position]))
            }
        }
    }

    pub(super) fn operand(&self, expression: &Expression) -> String {
        let text = self.whole(expression);
        let is_compound = matches!(
            expression,
            Expression::Hidden(_)
                | Expression::Unary(..)
                | Expression::Binary(..)
                | Expression::Choice(_)
        );
        if is_compound || text.starts_with('-') { format!("({text})") } else { text }
    }

    pub(super) fn list(&self, expressions: &[Expression]) -> String {
        expressions.iter().map(|expression| self.whole(expression)).collect::<Vec<_>>().join(", ")
    }

    fn step(&self, step: &Step<Expression>) -> String {
        match step {
            Step::Index(index) => format!("[{}]", self.whole(index)),
            Step::Column(index) => format!("[:, {}]", self.whole(index)),
            Step::Field(position) if self.language == Dampl => format!("${}", FIELDS[*position].0),
            Step::Field(position) => format!(".{}", FIELDS[*position].0),
            Step::Slice(start, end) => {
                let [start, end] = [start, end]
                    .map(|bound| bound.as_ref().map(|at| self.operand(at)).unwrap_or_default());
                format!("[{start}:{end}]")
            }
        }
    }
}
