//! Writes expressions, with parentheses wherever the languages' precedences might differ.

use super::{Printer, data};
use crate::generated::language::Language::{Dampl, Darn, Dcl};
use crate::generated::model::{COLUMNS, Expression, FIELDS, Reading, Step, row_name};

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
            Expression::Array(_) if let Some(planes) = self.cube(expression) => {
                language.cube(planes)
            }
            Expression::Array(cells) => language.array(cells.iter().map(|cell| self.whole(cell))),
            Expression::Map(entries) => {
                language.map(entries.iter().map(|(key, value)| (*key, self.whole(value))))
            }
            Expression::Record(fields) => {
                let fields = FIELDS.iter().zip(fields);
                let fields = fields.map(|((title, _), field)| (*title, self.whole(field)));
                language.record(Some(self.record_name), fields)
            }
            Expression::Row(cells) => {
                let cells = COLUMNS.iter().zip(cells);
                let cells = cells.map(|((title, _), cell)| (*title, self.whole(cell)));
                language.record(Some(&row_name(self.record_name)), cells)
            }
            Expression::NoRows => row_name(self.record_name) + "[]",
            Expression::Read(file, reading) => {
                let option = match reading {
                    Reading::Dynamic => String::new(),
                    Reading::Schema => format!(", schema: {:?}", data::schema(file)),
                    Reading::Like => format!(", like: {:?}", file.name),
                };
                format!("read_csv({:?}{option})", file.name)
            }
            Expression::Widened(ints) => self.whole(ints),
            Expression::Named(name, value) => format!("{name}: {}", self.whole(value)),
            Expression::Part(whole, step) => match self.operand(whole) {
                // In DARN, brackets after a literal are more rows.
                literal if literal.starts_with(['[', '{']) => {
                    format!("({literal}){}", self.step(step))
                }
                whole => whole + &self.step(step),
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

    /// The elements of a literal of three dimensions, if this is one.
    fn cube(&self, literal: &Expression) -> Option<Vec<Vec<Vec<String>>>> {
        let row = |row| Some(elements(row)?.iter().map(|cell| self.whole(cell)).collect());
        let plane = |plane| elements(plane)?.iter().map(row).collect();
        elements(literal)?.iter().map(plane).collect()
    }

    pub(super) fn operand(&self, expression: &Expression) -> String {
        if let Expression::Widened(ints) = expression {
            return self.operand(ints);
        }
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
            Step::Field(position) => self.step(&Step::Title(FIELDS[*position].0)),
            Step::Title(title) if self.language == Dampl => format!("${title}"),
            Step::Title(title) => format!(".{title}"),
            Step::Slice(start, end) => {
                let [start, end] = [start, end]
                    .map(|bound| bound.as_ref().map(|at| self.operand(at)).unwrap_or_default());
                format!("[{start}:{end}]")
            }
        }
    }
}

fn elements(literal: &Expression) -> Option<&[Expression]> {
    if let Expression::Array(elements) = literal { Some(elements) } else { None }
}
