//! Makes arrays of one, two and three dimensions.

use super::Generator;
use super::mixtures::with_ints;
use crate::dice::Dice;
use crate::generated::model::Type::{self, Array, Cube, Float, Int, Map, Matrix, Maybe, Text};
use crate::generated::model::{Expression, Step};

impl Generator {
    /// A literal of this shape. If it is of floats, any element but the last may be an int.
    pub(super) fn cells(&mut self, of: Type, shape: &[usize]) -> Expression {
        let mixes = of == Float && self.random.chance(40);
        let mut cells = Vec::new();
        for left in (0..shape.iter().product()).rev() {
            let is_int = mixes && left > 0 && self.random.bool();
            let own = if is_int { Int } else { of };
            let is_literal = !own.is_table() && self.random.chance(75);
            let cell = if is_literal { self.literal(own, 0) } else { self.expression(own, 0) };
            cells.push(if is_int { cell.widened() } else { cell });
        }
        for &length in shape.iter().rev() {
            cells = cells.chunks(length).map(|row| Expression::Array(row.to_vec())).collect();
        }
        cells.remove(0)
    }

    pub(super) fn array(&mut self, element: &'static Type, depth: usize) -> Expression {
        let of = Array(element);
        match (self.random.u32(0..12), *element) {
            (0, _) => Expression::Library(
                "concat",
                vec![self.expression(of, depth), self.convertible(of, depth)],
            ),
            (1, _) => self.library("reverse", &[of], depth),
            (2 | 3, _) => self.expression(of, depth).part(self.slice()),
            (4, Int | Text) => self.library("sort", &[of], depth),
            (5, Int) if self.has(Map(&Int)) => self.library("values", &[Map(&Int)], depth),
            (5, Int) if self.has(Array(&Maybe)) => {
                self.library("fill_none", &[Array(&Maybe), Int], depth)
            }
            (5, Text) if self.has(Map(&Int)) => self.library("keys", &[Map(&Int)], depth),
            (5..9, Int | Float | Maybe) => self.element_wise(of, *element, depth),
            _ => {
                let array = self.expression(of, depth);
                Expression::Library("append", vec![array, self.appended(*element, depth)])
            }
        }
    }

    pub(super) fn appended(&mut self, element: Type, depth: usize) -> Expression {
        if element == Float {
            self.convertible(element, depth)
        } else {
            self.expression(element, depth)
        }
    }

    pub(super) fn matrix(&mut self, element: &'static Type, depth: usize) -> Expression {
        let (of, is_square) = (Matrix(element), self.shape.0 == self.shape.1);
        match self.random.u32(0..6) {
            0 | 1 if is_square => self.library("transpose", &[of], depth),
            0 => self.library("transpose", &[of], depth).unary("-").through("transpose"),
            // The library may add a float product's terms in any order.
            2 if *element == Int && is_square => self.library("matmul", &[of, of], depth),
            2 if *element == Int => {
                let factors = vec![self.expression(of, 0), self.library("transpose", &[of], 0)];
                let square = Expression::Library("matmul", factors);
                Expression::Library("matmul", vec![square, self.expression(of, depth)])
            }
            _ => self.element_wise(of, *element, depth),
        }
    }

    pub(super) fn cube(&mut self, element: &'static Type, depth: usize) -> Expression {
        let of = Cube(element);
        match self.random.u32(0..6) {
            0 => self.library("reverse", &[of], depth),
            1 => {
                let longer = self.library("append", &[of, Matrix(element)], depth);
                longer.part(Step::Slice(Some(Expression::Int(1)), None))
            }
            _ => self.element_wise(of, *element, depth),
        }
    }

    fn element_wise(&mut self, of: Type, element: Type, depth: usize) -> Expression {
        let scalar = if element == Maybe { Int } else { element };
        match self.random.u32(0..8) {
            0 => self.expression(of, depth).unary("-"),
            6 | 7 if let Some(ints) = with_ints(of) => match self.random.u32(0..4) {
                0 => self.expression(ints, depth).through("abs").through("sqrt"),
                1 => self.arithmetic(of, Int, depth),
                _ => self.arithmetic(ints, Float, depth),
            },
            6 => self.expression(of, depth).through("abs"),
            1 => self.arithmetic(scalar, of, depth),
            2 | 3 => self.arithmetic(of, scalar, depth),
            _ => {
                let (left, operator) = (self.expression(of, depth), self.random.pick(&["+", "-"]));
                let other = with_ints(of).filter(|_| self.random.chance(30)).unwrap_or(of);
                let right = match of {
                    Matrix(_) | Cube(_) => self.expression(other, depth),
                    _ if self.random.bool() => left.clone().through("reverse"),
                    _ => self
                        .expression(other, depth)
                        .part(Step::Slice(None, Some(left.clone().through("len")))),
                };
                left.binary(operator, right)
            }
        }
    }
}
