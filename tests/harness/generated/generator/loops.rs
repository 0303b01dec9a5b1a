//! Makes loops: counted ones, nests over a matrix, and those that go over a container.

use super::{Access, Generator};
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::{Expression, Statement, Type};

impl Generator {
    pub(super) fn any_loop(&mut self) -> Vec<Statement> {
        let of = self.any_type();
        let variable = self.variable(|variable| variable.of == of);
        let statement = match (self.random.u32(0..10), of, variable) {
            (0, ..) => return self.while_loop(),
            (1..4, Type::Table | Type::Tuples, Some(table)) => {
                self.counted(table.read().through("rows"), |inner| inner.body_changing(of))
            }
            (_, Type::Table | Type::Tuples, _) => self.each(of, Type::Row),
            (_, Type::Column(kind), _) => self.each(of, Type::Cell(kind)),
            (1..6, Type::Cube(_), _) => self.nest(&self.cube_lengths(), of),
            (_, Type::Cube(element), _) if self.language == Language::Jme => {
                self.each(of, *element)
            }
            (_, Type::Cube(element), _) if !self.has_darn => self.each(of, Type::Matrix(element)),
            (1..8, Type::Matrix(_), Some(matrix)) => {
                let mut lengths = ["rows", "cols"].map(|length| matrix.read().through(length));
                self.random.shuffle(&mut lengths);
                self.nest(&lengths, of)
            }
            (1..5, Type::Array(_), Some(array)) => {
                self.counted(array.read().through("len"), |inner| inner.body_changing(of))
            }
            (_, Type::Array(element), _) => self.each(of, *element),
            (_, Type::Matrix(element), _) if self.language == Language::Jme => {
                self.each(of, *element)
            }
            (_, Type::Matrix(element), _) => self.each(of, Type::Array(element)),
            (_, Type::Map(value), _) if self.language == Language::Jme => self.each(of, *value),
            (_, Type::Map(_) | Type::Text, _) if !self.language.is_like_java() => {
                self.each(of, Type::Text)
            }
            _ => {
                let limit = self.small_limit();
                self.counted(limit, |inner| inner.block(3))
            }
        };
        vec![statement]
    }

    fn small_limit(&mut self) -> Expression {
        let iterations = self.random.pick(&[0, 1, 2, 3, 3, 4, 9]);
        match self.variable(|variable| variable.limit.is_some()) {
            Some(outer) if self.random.chance(30) => outer.read(),
            _ if self.random.bool() => Expression::Hidden(iterations),
            _ => Expression::Int(iterations),
        }
    }

    fn nest(&mut self, lengths: &[Expression], of: Type) -> Statement {
        self.counted(lengths[0].clone(), |this| match &lengths[1..] {
            [] => this.body_changing(of),
            inner => vec![this.nest(inner, of)],
        })
    }

    /// Changing what a loop goes over shows whether the loop kept its own copy, or its length.
    fn body_changing(&mut self, of: Type) -> Vec<Statement> {
        let change = self.change(of);
        let mut body = Vec::from_iter(change);
        if body.is_empty() || self.random.bool() {
            body.extend(self.block(2));
        }
        body
    }

    fn counted(
        &mut self,
        limit: Expression,
        body: impl FnOnce(&mut Self) -> Vec<Statement>,
    ) -> Statement {
        self.nested(|inner| {
            let counter = inner.bring_into_scope("index", Type::Int, Access::Read);
            inner.scope.variables.last_mut().expect("it was just added").limit =
                Some(limit.clone());
            inner.scope.in_loop = true;
            if inner.language == Language::Dave || inner.random.chance(25) {
                let range = Expression::Library("range", vec![Expression::Int(0), limit]);
                Statement::Each(counter, range, body(inner))
            } else {
                Statement::Count(counter, limit, body(inner))
            }
        })
    }

    fn each(&mut self, container: Type, item: Type) -> Statement {
        let items = self.expression(container, 1);
        self.each_of(items, container, item)
    }

    pub(super) fn each_of(&mut self, items: Expression, container: Type, item: Type) -> Statement {
        self.nested(|inner| {
            let name = inner.bring_into_scope("item", item, Access::Read);
            inner.scope.in_loop = true;
            let mut body = inner.body_changing(container);
            body.push(Statement::Print(vec![Expression::Variable(name.clone())]));
            Statement::Each(name, items, body)
        })
    }

    fn while_loop(&mut self) -> Vec<Statement> {
        let limit = self.small_limit();
        let name = self.bring_into_scope("iteration", Type::Int, Access::Read);
        let counter = Expression::Variable(name.clone());
        let mut condition = counter.clone().binary("<", limit);
        if self.random.chance(30) {
            condition = condition.binary("and", self.condition(1));
        }
        // The step comes first, where a `continue` cannot skip it.
        let mut body = vec![Statement::Nudge(counter, "+")];
        body.extend(self.nested(|inner| {
            inner.scope.in_loop = true;
            inner.block(2)
        }));
        let declaration = Statement::Declare(name, Type::Int, Expression::Int(0), Vec::new());
        vec![declaration, Statement::While(condition, body)]
    }
}
