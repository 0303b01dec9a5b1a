//! Makes an expression of a wanted type.

use super::Generator;
use super::places::{KEYS, contains};
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::Type::{
    self, Array, Bool, Float, Int, Map, Matrix, Maybe, Record, Text,
};
use crate::generated::model::{Expression, FIELDS, Step};

const TEXTS: [&str; 8] =
    ["", "a", "b", "oak", "naïve", "日本", "say \"so\"", "one that is rather long"];
pub const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

impl Generator {
    pub(super) fn expression(&mut self, of: Type, depth: usize) -> Expression {
        if depth > 0 {
            if self.random.chance(15)
                && let Some(call) = self.call_giving(of, depth - 1)
            {
                return call;
            }
            if self.language == Language::Dcl && self.random.chance(5) {
                let parts = [of, Bool, of].map(|of| self.expression(of, depth - 1));
                return Expression::Choice(Box::new(parts));
            }
            if self.random.chance(65) {
                return self.operation(of, depth - 1);
            }
        }
        let place = self.random.chance(75).then(|| self.readable(of, depth)).flatten();
        place.unwrap_or_else(|| self.literal(of, depth.saturating_sub(1)))
    }

    /// As [`Self::expression`], but it may be the bare word `none`.
    pub(super) fn stored(&mut self, of: Type, depth: usize) -> Expression {
        if of == Maybe && self.random.chance(30) {
            Expression::None
        } else {
            self.expression(of, depth)
        }
    }

    /// A bool, or none.
    pub(super) fn condition(&mut self, depth: usize) -> Expression {
        if !self.has(Maybe) || self.random.chance(50) {
            return self.operation(Bool, depth);
        }
        let doubtful = self.comparison(Maybe, Int, depth);
        match self.random.u32(0..5) {
            0 => doubtful.unary("not"),
            1 => doubtful.binary(self.random.pick(&["and", "or"]), self.condition(0)),
            2 => self.condition(0).binary(self.random.pick(&["and", "or"]), doubtful).unary("not"),
            _ => doubtful,
        }
    }

    fn literal(&mut self, of: Type, depth: usize) -> Expression {
        match of {
            Int | Maybe if self.random.chance(15) => Expression::Hidden(self.random.i64(0..9)),
            Int | Maybe => Expression::Int(self.random.i64(-4..20)),
            Float => Expression::Float(f64::from(self.random.i32(-30..90)) / 10.0),
            Bool => Expression::Bool(self.random.bool()),
            Text => Expression::Text(self.random.pick(&TEXTS)),
            Array(&Maybe) => {
                let mut cells = vec![self.stored(Maybe, 0), self.literal(Int, 0), Expression::None];
                self.random.shuffle(&mut cells);
                Expression::Array(cells)
            }
            Array(element) => {
                let length = self.random.pick(&[1, 2, 3, 3, 3, 5]);
                self.cells(*element, length)
            }
            Matrix(element) => {
                let (rows, columns) = self.shape;
                Expression::Array((0..rows).map(|_| self.cells(*element, columns)).collect())
            }
            Map(value) => {
                let keys = &KEYS[..self.random.usize(1..3)];
                Expression::Map(keys.iter().map(|key| (*key, self.stored(*value, depth))).collect())
            }
            Record => {
                Expression::Record(FIELDS.map(|field| self.expression(field.1, depth)).into())
            }
        }
    }

    fn cells(&mut self, of: Type, length: usize) -> Expression {
        let cell =
            |_| if self.random.chance(25) { self.expression(of, 0) } else { self.literal(of, 0) };
        Expression::Array((0..length).map(cell).collect())
    }

    fn operation(&mut self, of: Type, depth: usize) -> Expression {
        match of {
            Int => self.int(depth),
            Float => self.float(depth),
            Bool => self.bool(depth),
            Text => self.text(depth),
            Maybe if self.random.chance(25) => {
                let (cells, extreme) = (self.whole_cells(depth), self.random.pick(&["min", "max"]));
                cells.through(extreme)
            }
            Maybe => {
                let right = self.random.pick(&[Maybe, Int]);
                self.arithmetic(Maybe, right, depth)
            }
            Array(element) => self.array(element, depth),
            Matrix(element) => self.matrix(element, depth),
            Map(_) if self.random.chance(10) => Expression::Library(
                "remove",
                vec![self.expression(of, depth), Expression::Text(KEYS[1])],
            ),
            Map(_) | Record => self.expression(of, 0),
        }
    }

    fn int(&mut self, depth: usize) -> Expression {
        match self.random.u32(0..16) {
            0 | 1 => {
                let divides = !self.language.divides_to_a_float() && self.random.bool();
                let divisor = Expression::Int(self.random.pick(&[2, 3, 7, 16, -5]));
                self.expression(Int, depth).binary(if divides { "/" } else { "%" }, divisor)
            }
            2 => self.expression(Int, depth).unary("-"),
            3 => self.expression(Int, depth).binary("^", Expression::Int(self.random.i64(0..3))),
            4 => {
                let function = self.random.pick(&["min", "max"]);
                self.library(function, &[Int, Int], depth)
            }
            5 if self.has(Float) => self.library("int", &[Float], depth),
            6 | 7 => match self.any_type() {
                of @ (Text | Array(_) | Map(_)) => self.library("len", &[of], depth),
                of @ Matrix(_) => self.library("cols", &[of], depth),
                _ => self.library("abs", &[Int], depth),
            },
            // A sum has 64 bits in every language.
            8 if self.has(Array(&Int)) => self.whole_cells(depth).through("sum").through("int"),
            9 if self.has(Array(&Int)) => self.mask(depth).through("sum").through("int"),
            10 if self.has(Array(&Maybe)) => self.library("count", &[Array(&Maybe)], depth),
            10 | 11 if self.has(Maybe) => self.library("fill_none", &[Maybe, Int], depth),
            _ => self.arithmetic(Int, Int, depth),
        }
    }

    fn float(&mut self, depth: usize) -> Expression {
        match self.random.u32(0..10) {
            0 if self.language == Language::Darn => self.library("double", &[Int], depth),
            0 => self.library("float", &[Int], depth),
            1 => self.library("abs", &[Int], depth).through("sqrt"),
            2 => self.expression(Float, depth).unary("-"),
            3 | 4 => {
                let whole = self.language.divides_to_a_float() && self.random.bool();
                let dividend = self.expression(if whole { Int } else { Float }, depth);
                dividend.binary("/", Expression::Int(self.random.i64(1..8)))
            }
            _ => {
                let (left, right) = self.random.pick(&[(Float, Float), (Float, Int), (Int, Float)]);
                self.arithmetic(left, right, depth)
            }
        }
    }

    fn bool(&mut self, depth: usize) -> Expression {
        match (self.random.u32(0..10), self.any_type()) {
            (0, _) => self.expression(Bool, depth).unary("not"),
            (1 | 2, _) => {
                let (left, operator) =
                    (self.expression(Bool, depth), self.random.pick(&["and", "or"]));
                left.binary(operator, self.expression(Bool, depth))
            }
            (3, _) if self.has(Array(&Int)) => {
                self.mask(depth).through(self.random.pick(&["any", "all"]))
            }
            (_, Maybe | Array(&Maybe)) => {
                let test = self.random.pick(&["==", "!="]);
                self.expression(Maybe, depth).binary(test, Expression::None)
            }
            (_, of @ Map(_)) => {
                Expression::Library("has", vec![self.expression(of, depth), self.key()])
            }
            (_, of @ (Float | Text | Array(Int | Float | Text) | Record)) => {
                self.comparison(of, of, depth)
            }
            _ => self.comparison(Int, Int, depth),
        }
    }

    fn text(&mut self, depth: usize) -> Expression {
        match self.random.u32(0..10) {
            0 => self.library("str", &[Int], depth),
            1 => {
                let function = self.random.pick(&["upper", "reverse"]);
                self.library(function, &[Text], depth)
            }
            2 => self.expression(Text, depth).part(self.slice()),
            3 => {
                let text = self.expression(Text, 0);
                let index = self.index(text.clone().through("len"), depth);
                text.part(Step::Index(index)).through("str")
            }
            4 if self.has(Array(&Text)) => self.library("join", &[Array(&Text), Text], depth),
            _ => self.expression(Text, depth).binary("+", self.expression(Text, depth)),
        }
    }

    fn array(&mut self, element: &'static Type, depth: usize) -> Expression {
        let of = Array(element);
        match (self.random.u32(0..12), *element) {
            (0, _) => self.library("concat", &[of, of], depth),
            (1, _) => self.library("reverse", &[of], depth),
            (2 | 3, _) => self.expression(of, depth).part(self.slice()),
            (4, Int | Text) => self.library("sort", &[of], depth),
            (5, Int) if self.has(Map(&Int)) => self.library("values", &[Map(&Int)], depth),
            (5, Int) if self.has(Array(&Maybe)) => {
                self.library("fill_none", &[Array(&Maybe), Int], depth)
            }
            (5, Text) if self.has(Map(&Int)) => self.library("keys", &[Map(&Int)], depth),
            (5..9, Int | Float | Maybe) => self.element_wise(of, *element, depth),
            _ => self.library("append", &[of, *element], depth),
        }
    }

    fn matrix(&mut self, element: &'static Type, depth: usize) -> Expression {
        let (of, is_square) = (Matrix(element), self.shape.0 == self.shape.1);
        match self.random.u32(0..6) {
            0 | 1 if is_square => self.library("transpose", &[of], depth),
            0 => self.library("transpose", &[of], depth).unary("-").through("transpose"),
            // The order of a float product's additions is the library's own affair.
            2 if *element == Int && is_square => self.library("matmul", &[of, of], depth),
            2 if *element == Int => {
                let factors = vec![self.expression(of, 0), self.library("transpose", &[of], 0)];
                let square = Expression::Library("matmul", factors);
                Expression::Library("matmul", vec![square, self.expression(of, depth)])
            }
            _ => self.element_wise(of, *element, depth),
        }
    }

    fn element_wise(&mut self, of: Type, element: Type, depth: usize) -> Expression {
        let scalar = if element == Maybe { Int } else { element };
        match self.random.u32(0..6) {
            0 => self.expression(of, depth).unary("-"),
            1 => self.arithmetic(scalar, of, depth),
            2 | 3 => self.arithmetic(of, scalar, depth),
            _ => {
                let (left, operator) = (self.expression(of, depth), self.random.pick(&["+", "-"]));
                let right = match of {
                    Matrix(_) => self.expression(of, depth),
                    _ if self.random.bool() => left.clone().through("reverse"),
                    _ => self
                        .expression(of, depth)
                        .part(Step::Slice(None, Some(left.clone().through("len")))),
                };
                left.binary(operator, right)
            }
        }
    }

    fn whole_cells(&mut self, depth: usize) -> Expression {
        let of = self.random.pick(&[Array(&Maybe), Matrix(&Int), Array(&Int)]);
        self.expression(if self.has(of) { of } else { Array(&Int) }, depth)
    }

    fn mask(&mut self, depth: usize) -> Expression {
        self.comparison(Array(&Int), Int, depth)
    }

    fn comparison(&mut self, left: Type, right: Type, depth: usize) -> Expression {
        let (left, operator) = (self.expression(left, depth), self.random.pick(&COMPARISONS));
        left.binary(operator, self.expression(right, depth))
    }

    fn arithmetic(&mut self, left: Type, right: Type, depth: usize) -> Expression {
        let (left, operator) =
            (self.expression(left, depth), self.random.pick(&["+", "+", "-", "*"]));
        left.binary(operator, self.expression(right, depth))
    }

    fn library(&mut self, function: &'static str, types: &[Type], depth: usize) -> Expression {
        Expression::Library(function, types.iter().map(|of| self.expression(*of, depth)).collect())
    }

    fn has(&self, wanted: Type) -> bool {
        self.scope.variables.iter().any(|variable| contains(variable.of, wanted))
    }
}
