//! Finds variables, and parts of them, that have a wanted type.

use super::{Access, Generator, Variable};
use crate::dice::Dice;
use crate::generated::model::{Expression, FIELDS, Step, Type};

/// Every map starts with the first key, so reading that one seldom fails.
pub const KEYS: [&str; 4] = ["a", "b", "é", "long key"];

impl Generator {
    pub(super) fn readable(&mut self, wanted: Type, depth: usize) -> Option<Expression> {
        let has_darn = self.has_darn;
        let variable = self.variable(|variable| yields(has_darn, variable.of, wanted))?;
        Some(self.descend(variable.read(), variable.of, wanted, depth, false))
    }

    /// `creates` lets the last step be a key that its map lacks.
    pub(super) fn writable(&mut self, wanted: Type, creates: bool) -> Option<Expression> {
        let variable = self.variable(|variable| match variable.access {
            Access::Read => false,
            Access::Parts => variable.of != wanted && contains(variable.of, wanted),
            Access::Write => contains(variable.of, wanted),
        })?;
        Some(self.descend(variable.read(), variable.of, wanted, 1, creates))
    }

    pub(super) fn variable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let fitting: Vec<_> = self.scope.variables.iter().filter(|found| fits(found)).collect();
        self.random.choice(fitting).cloned()
    }

    pub(super) fn descend(
        &mut self,
        whole: Expression,
        of: Type,
        wanted: Type,
        depth: usize,
        creates: bool,
    ) -> Expression {
        if of == wanted {
            return whole;
        }
        let (step, inner) = match of {
            Type::Matrix(element) if *element == wanted => {
                let row = self.index(whole.clone().through("rows"), depth);
                let column = self.index(whole.clone().through("cols"), depth);
                return whole.part(Step::Index(row)).part(Step::Index(column));
            }
            Type::Matrix(element) if self.random.chance(30) => (
                Step::Column(self.index(whole.clone().through("cols"), depth)),
                Type::Array(element),
            ),
            Type::Matrix(element) => (
                Step::Index(self.index(whole.clone().through("rows"), depth)),
                Type::Array(element),
            ),
            Type::Cube(element) => {
                let lengths = self.cube_lengths().into_iter();
                let ranks = [Type::Matrix(element), Type::Array(element), *element];
                let count = ranks.iter().take_while(|part| **part != wanted).count() + 1;
                let index = |length| Step::Index(self.index(length, depth));
                return lengths.take(count).map(index).fold(whole, Expression::part);
            }
            Type::Array(element) => {
                (Step::Index(self.index(whole.clone().through("len"), depth)), *element)
            }
            Type::Map(value) if creates && *value == wanted => (Step::Index(self.key()), *value),
            Type::Map(value) => {
                let key =
                    if self.random.chance(80) { Expression::Text(KEYS[0]) } else { self.key() };
                (Step::Index(key), *value)
            }
            _ => {
                let fitting = (0..FIELDS.len()).filter(|&field| contains(FIELDS[field].1, wanted));
                let field = self.random.pick(&fitting.collect::<Vec<_>>());
                (Step::Field(field), FIELDS[field].1)
            }
        };
        self.descend(whole.part(step), inner, wanted, depth, creates)
    }

    pub(super) fn cube_lengths(&self) -> [Expression; 3] {
        [2, self.shape.0, self.shape.1].map(|length| Expression::Int(length as i64))
    }

    pub(super) fn key(&mut self) -> Expression {
        if self.random.chance(75) {
            Expression::Text(self.random.pick(&KEYS))
        } else {
            self.expression(Type::Text, 0)
        }
    }

    pub(super) fn index(&mut self, length: Expression, depth: usize) -> Expression {
        let counter = self.variable(|variable| variable.limit.as_ref() == Some(&length));
        match (self.random.u32(0..10), counter) {
            (0..8, Some(counter)) => counter.read(),
            (0..3, _) if depth > 0 => {
                self.expression(Type::Int, depth - 1).through("abs").binary("%", length)
            }
            (3, _) => length.binary("-", Expression::Int(1)),
            _ if length == Expression::Int(1) => Expression::Int(0),
            _ => Expression::Int(self.random.pick(&[0, 0, 1])),
        }
    }

    pub(super) fn slice(&mut self) -> Step<Expression> {
        let start = self.random.i64(0..2);
        let end = if self.random.chance(30) {
            let extra = self.expression(Type::Int, 0).through("abs");
            extra.binary("+", Expression::Int(start))
        } else {
            Expression::Int(start + self.random.i64(1..4))
        };
        let start = self.random.chance(70).then_some(Expression::Int(start));
        Step::Slice(start, self.random.chance(70).then_some(end))
    }
}

pub fn contains(whole: Type, wanted: Type) -> bool {
    whole == wanted || parts(whole).contains(&wanted)
}

/// Whether reading a part gives that type. The rows of DARN's cubes are tuples, which the model lacks.
pub fn yields(has_darn: bool, whole: Type, wanted: Type) -> bool {
    let has_tuples = has_darn && matches!(whole, Type::Cube(_));
    contains(whole, wanted) && !(has_tuples && matches!(wanted, Type::Array(_) | Type::Matrix(_)))
}

/// The types of what lies inside a value, at any depth.
pub fn parts(whole: Type) -> Vec<Type> {
    let children = match whole {
        Type::Array(inner) | Type::Map(inner) => vec![*inner],
        Type::Matrix(element) => vec![Type::Array(element)],
        Type::Cube(element) => vec![Type::Matrix(element)],
        Type::Record => FIELDS.map(|field| field.1).into(),
        _ => Vec::new(),
    };
    children.into_iter().flat_map(|child| [vec![child], parts(child)].concat()).collect()
}
