//! Makes DCL's callbacks and guards.

use std::rc::Rc;

use super::expressions::COMPARISONS;
use super::{Access, Generator, Variable};
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::{Callback, Expression, Statement, Step, Type};

impl Generator {
    /// The clauses of the variable that was declared last.
    pub(super) fn callbacks(&mut self) -> Vec<Rc<Callback>> {
        if self.language != Language::Dcl || self.scope.in_callback || self.budget == 0 {
            return Vec::new();
        }
        let clauses = self.random.pick(&[0, 0, 0, 1, 1, 2]);
        (0..clauses).filter_map(|_| self.nested(Self::callback)).map(Rc::new).collect()
    }

    pub(super) fn guards(&mut self) -> Vec<Rc<Callback>> {
        if self.language != Language::Dcl {
            return Vec::new();
        }
        let clauses = self.random.pick(&[0, 0, 1, 2]);
        (0..clauses).filter_map(|_| self.nested(Self::guard)).map(Rc::new).collect()
    }

    fn callback(&mut self) -> Option<Callback> {
        (self.scope.result, self.scope.in_loop) = (None, false);
        let mut callback = self.trigger()?;
        let fuel = Expression::Variable(self.fuel());
        let mut body = vec![Statement::Nudge(fuel.clone(), "-")];
        body.append(&mut callback.body);
        self.scope.nesting += 1;
        if self.random.chance(70) {
            body.extend(self.statement());
        }
        callback.body = vec![Statement::If(fuel.binary(">", Expression::Int(0)), body, Vec::new())];
        Some(callback)
    }

    fn guard(&mut self) -> Option<Callback> {
        let mut guard = self.trigger()?;
        // A guard that always holds would leave the function's body untested.
        if !guard.remembered.is_empty() {
            let started = Expression::Previous(0).binary(">", Expression::Int(0));
            guard.condition = guard.condition.binary("and", started);
        }
        let result = self.scope.result?;
        // A result that is declared `auto` has no zero.
        let needs_value = matches!(result, Type::Maybe | Type::Table | Type::Column(_));
        if needs_value || self.random.chance(70) {
            guard.body.push(Statement::Return(self.expression(result, 1)));
        }
        Some(guard)
    }

    /// A callback whose body only shows that it fired. Its condition has no effects.
    fn trigger(&mut self) -> Option<Callback> {
        self.scope.in_callback = true;
        self.spend(6);
        let (variable, measure) = self.measure()?;
        let (mut watched, mut remembered) = (vec![variable.name], Vec::new());
        let mut shown = vec![Expression::Text("fired"), Expression::Int(self.names as i64)];
        shown.push(measure.clone());
        let mut condition = if self.random.chance(60) {
            remembered.push(measure.clone());
            shown.push(Expression::Previous(0));
            measure.binary(self.random.pick(&["!=", "!=", "<", ">"]), Expression::Previous(0))
        } else {
            let remainder = measure.binary("%", Expression::Int(self.random.i64(3..7)));
            remainder.binary("==", Expression::Int(self.random.i64(0..3)))
        };
        if self.random.chance(30) {
            let (other, measure) = self.measure()?;
            let test = measure.binary(self.random.pick(&COMPARISONS), Expression::Int(3));
            condition = condition.binary(self.random.pick(&["and", "or"]), test);
            watched.push(other.name);
        }
        Some(Callback { condition, remembered, watched, body: vec![Statement::Print(shown)] })
    }

    /// A variable that statements can change, and an int that depends on it alone.
    fn measure(&mut self) -> Option<(Variable, Expression)> {
        // A column changes with its title, which the model does not always know.
        let variable = self.variable(|variable| {
            variable.access == Access::Write
                && !matches!(variable.of, Type::Bool | Type::Maybe | Type::Column(_))
        })?;
        let (value, first) = (variable.read(), Step::Index(Expression::Int(0)));
        let measure = match variable.of {
            Type::Int => value,
            Type::Float => value.through("int"),
            Type::Array(Type::Int) if self.random.bool() => value.part(first),
            Type::Matrix(Type::Int) => value.part(first.clone()).part(first),
            Type::Table if self.random.bool() => value.part(Step::Title("size")).through("count"),
            _ => value.through("len"),
        };
        Some((variable, measure))
    }
}
