//! Makes an expression of a wanted type.

use super::Generator;
use super::places::{KEYS, contains};
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::Type::{
    self, Any, Array, Bool, Cell, Column, Cube, Float, Groups, Int, Map, Matrix, Maybe, Record,
    Row, Table, Text, Tuples,
};
use crate::generated::model::{Expression, FIELDS, Step};

const TEXTS: [&str; 8] =
    ["", "a", "b", "oak", "naïve", "日本", "say \"so\"", "one that is rather long"];
pub const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

impl Generator {
    pub(super) fn expression(&mut self, of: Type, depth: usize) -> Expression {
        self.spend(1);
        let depth = if self.budget == 0 { depth.min(1) } else { depth };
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
        if self.has_tables() && self.random.chance(25) {
            return self.cell_condition();
        }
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

    pub(super) fn literal(&mut self, of: Type, depth: usize) -> Expression {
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
                let lengths: &[_] = if element.is_table() { &[1, 2] } else { &[1, 2, 3, 3, 3, 5] };
                let length = self.random.pick(lengths);
                self.cells(*element, &[length])
            }
            Matrix(element) => self.cells(*element, &[self.shape.0, self.shape.1]),
            Cube(element) => self.cells(*element, &[2, self.shape.0, self.shape.1]),
            Map(Any) => {
                Expression::Map(KEYS[..2].iter().map(|key| (*key, self.any_value())).collect())
            }
            Any => self.any_value(),
            Table => self.new_table(),
            Tuples => self.new_tuples(),
            Column(kind) => self.any_column(kind, 0),
            Row | Cell(_) | Groups => panic!("only a loop or a grouping has such a variable"),
            Map(value) => {
                let keys = &KEYS[..self.random.usize(1..3)];
                Expression::Map(keys.iter().map(|key| (*key, self.stored(*value, depth))).collect())
            }
            Record => {
                Expression::Record(FIELDS.map(|field| self.expression(field.1, depth)).into())
            }
        }
    }

    fn operation(&mut self, of: Type, depth: usize) -> Expression {
        if self.has_tables()
            && self.random.chance(25)
            && let Some(value) = self.taken_from_table(of)
        {
            return value;
        }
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
            Cube(element) => self.cube(element, depth),
            Any => self.on_any(depth),
            Table | Tuples => self.table(of, depth),
            Column(kind) => self.any_column(kind, 1),
            Map(_) if self.random.chance(10) => Expression::Library(
                "remove",
                vec![self.expression(of, depth), Expression::Text(KEYS[1])],
            ),
            Map(_) | Record | Row | Cell(_) | Groups => self.expression(of, 0),
        }
    }

    fn int(&mut self, depth: usize) -> Expression {
        match self.random.u32(0..16) {
            0 | 1 => {
                let divisor = Expression::Int(self.random.pick(&[2, 3, 7, 16, -5]));
                let dividend = self.expression(Int, depth);
                if self.random.bool() {
                    self.quotient(dividend, divisor)
                } else {
                    dividend.binary("%", divisor)
                }
            }
            2 => self.expression(Int, depth).unary("-"),
            3 => self.expression(Int, depth).binary("^", Expression::Int(self.random.i64(0..3))),
            4 => {
                let function = self.random.pick(&["min", "max"]);
                self.library(function, &[Int, Int], depth)
            }
            5 if self.has(Float) => self.library("int", &[Float], depth),
            6 | 7 => match self.any_type() {
                of @ (Text | Array(_) | Map(_) | Cube(_)) => self.library("len", &[of], depth),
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

    pub(super) fn quotient(&mut self, dividend: Expression, divisor: Expression) -> Expression {
        if self.language.divides_to_a_float() || self.random.bool() {
            Expression::Library("div", vec![dividend, divisor])
        } else {
            dividend.binary("/", divisor)
        }
    }

    /// DARN's `float` has 32 bits, which the model lacks.
    pub(super) fn float_conversion(&self) -> &'static str {
        if self.language == Language::Darn { "double" } else { "float" }
    }

    fn float(&mut self, depth: usize) -> Expression {
        match self.random.u32(0..10) {
            0 => self.library(self.float_conversion(), &[Int], depth),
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

    fn whole_cells(&mut self, depth: usize) -> Expression {
        let of = self.random.pick(&[Array(&Maybe), Matrix(&Int), Cube(&Int), Array(&Int)]);
        self.expression(if self.has(of) { of } else { Array(&Int) }, depth)
    }

    fn mask(&mut self, depth: usize) -> Expression {
        self.comparison(Array(&Int), Int, depth)
    }

    fn comparison(&mut self, left: Type, right: Type, depth: usize) -> Expression {
        let (left, operator) = (self.expression(left, depth), self.random.pick(&COMPARISONS));
        left.binary(operator, self.expression(right, depth))
    }

    pub(super) fn arithmetic(&mut self, left: Type, right: Type, depth: usize) -> Expression {
        let (left, operator) =
            (self.expression(left, depth), self.random.pick(&["+", "+", "-", "*"]));
        left.binary(operator, self.expression(right, depth))
    }

    pub(super) fn library(
        &mut self,
        function: &'static str,
        types: &[Type],
        depth: usize,
    ) -> Expression {
        Expression::Library(function, types.iter().map(|of| self.expression(*of, depth)).collect())
    }

    pub(super) fn has_tables(&self) -> bool {
        self.has(Table) || self.has(Tuples)
    }

    pub(super) fn has(&self, wanted: Type) -> bool {
        self.scope.variables.iter().any(|variable| contains(variable.of, wanted))
    }
}
