//! Puts ints among floats, and values of several types in one map.

use super::columns::DISPATCH_COST;
use super::{Access, Generator};
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::Type::{self, Any, Array, Cube, Float, Int, Matrix};
use crate::generated::model::{Expression, Statement, Step};

/// The type of the same shape that has ints where this one has floats.
pub fn with_ints(of: Type) -> Option<Type> {
    match of {
        Float => Some(Int),
        Array(Float) => Some(Array(&Int)),
        Matrix(Float) => Some(Matrix(&Int)),
        Cube(Float) => Some(Cube(&Int)),
        _ => None,
    }
}

impl Generator {
    /// For a place that keeps its floats, and so converts any ints that it is given.
    pub(super) fn convertible(&mut self, of: Type, depth: usize) -> Expression {
        match with_ints(of) {
            Some(ints) if self.random.chance(30) => self.expression(ints, depth).widened(),
            _ => self.stored(of, depth),
        }
    }

    /// An array of ints becomes one of floats when a float is put in it, if its type is inferred.
    pub(super) fn widening(&mut self) -> Vec<Statement> {
        let (ints, float) = (self.expression(Array(&Int), 0), self.expression(Float, 0));
        let name = self.bring_into_scope("widened", Array(&Float), Access::Write);
        let array = Expression::Variable(name.clone());
        let change = match self.language == Language::Dampl && self.random.bool() {
            true => Statement::Push(array, float),
            false => Statement::Assign(array.part(Step::Index(Expression::Int(0))), None, float),
        };
        vec![Statement::Declare(name, Array(&Float), ints.widened(), Vec::new()), change]
    }

    pub(super) fn any_value(&mut self) -> Expression {
        let of = self.random.pick(&[Int, Float, Array(&Int), Array(&Float), Matrix(&Int)]);
        self.expression(of, 0)
    }

    /// What suits a number, an array and a matrix alike.
    pub(super) fn on_any(&mut self, depth: usize) -> Expression {
        self.spend(DISPATCH_COST);
        let value = self.expression(Any, depth);
        match self.random.u32(0..8) {
            0 => value.unary("-"),
            1 | 2 => value.through(self.random.pick(&["abs", "floor", "ceil"])),
            3 | 4 => value.through("abs").through("sqrt"),
            5 => value.through(self.random.pick(&["int", "float"])),
            _ => {
                let of = self.random.pick(&[Int, Float]);
                value.binary(self.random.pick(&["+", "-", "*"]), self.expression(of, 0))
            }
        }
    }
}
