//! Makes statements, favouring those that copy a container and then change one of the copies.

use super::places::{contains, parts};
use super::{Access, Generator};
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::{Expression, FIELDS, Statement, Step, Type};

const DEEPEST_NESTING: usize = 3;

impl Generator {
    pub(super) fn block(&mut self, most: usize) -> Vec<Statement> {
        let mut statements = self.statement();
        for _ in 0..self.random.usize(..most) {
            if self.budget > 0 {
                statements.extend(self.statement());
            }
        }
        statements
    }

    pub(super) fn statement(&mut self) -> Vec<Statement> {
        let may_nest =
            self.budget > 0 && self.random.usize(..DEEPEST_NESTING) >= self.scope.nesting;
        let of = self.any_type();
        self.spend(2);
        let statement = match self.random.u32(0..20) {
            8 if of == Type::Array(&Type::Float) && !self.language.declares_types() => {
                return self.widening();
            }
            11..15 if of == Type::Map(&Type::Any) => Some(Statement::Print(vec![self.on_any(1)])),
            14 if of == Type::Table => return self.grouping(),
            11 | 15..18
                if let Some(table) = table_in(of)
                    && let Some(statements) = self.edit_and_probe(table) =>
            {
                return statements;
            }
            0..4 if may_nest => return self.any_loop(),
            4 | 5 if may_nest => Some(self.branch()),
            0 | 4 | 6 | 7 if self.scope.in_loop || self.scope.result.is_some() => {
                Some(self.early_exit())
            }
            8 => Some(self.declaration(of)),
            9 | 10 => return self.alias(),
            11 => Some(self.print()),
            12 | 13 => self.any_call(1).map(|call| match self.random.bool() {
                true => Statement::Evaluate(call),
                false => Statement::Print(vec![call]),
            }),
            _ => self.change(of),
        };
        vec![statement.unwrap_or_else(|| self.print())]
    }

    pub(super) fn declaration(&mut self, of: Type) -> Statement {
        let depth = if self.scope.variables.len() < self.types.len() { 0 } else { 2 };
        let value = match self.language.declares_types() {
            true => self.convertible(of, depth),
            false => self.stored(of, depth),
        };
        self.declare(of, value)
    }

    fn declare(&mut self, of: Type, value: Expression) -> Statement {
        let name = self.bring_into_scope("value", of, Access::Write);
        Statement::Declare(name, of, value, self.callbacks())
    }

    fn alias(&mut self) -> Vec<Statement> {
        let is_container = |of: Type| of.is_table() || !parts(of).is_empty();
        let Some(original) = self.variable(|variable| is_container(variable.of)) else {
            return vec![self.print()];
        };
        let declaration = self.declare(original.of, original.read());
        let copy = self.scope.variables.last().expect("it was just declared").clone();
        let changed =
            if original.access != Access::Read && self.random.bool() { &original } else { &copy };
        let change = if let Some(of) = table_in(changed.of) {
            let table = self.descend(changed.read(), changed.of, of, 0, false);
            self.edit(&table, of)
        } else {
            let part = self.random.pick(&parts(changed.of));
            let target = self.descend(changed.read(), changed.of, part, 1, true);
            self.assignment(target, part, 1)
        };
        vec![declaration, change, Statement::Print(vec![original.read(), copy.read()])]
    }

    /// Assigns to a value of this type, or to a part of one.
    pub(super) fn change(&mut self, outer: Type) -> Option<Statement> {
        let of = self.random.pick(&[&[outer][..], &parts(outer)].concat());
        if of.is_table() && self.random.bool() {
            return self.editable(of).map(|table| self.edit(&table, of));
        }
        let roll = self.random.u32(0..10);
        let target = self.writable(of, roll >= 5)?;
        Some(match (roll, of) {
            (0, Type::Int) => Statement::Nudge(target, self.random.pick(&["+", "-"])),
            (1, Type::Int) => {
                Statement::Assign(target, Some("%"), Expression::Int(self.random.i64(2..30)))
            }
            (0..5, Type::Int | Type::Float | Type::Maybe) => {
                let operator = self.random.pick(&["+", "+", "-", "*"]);
                Statement::Assign(target, Some(operator), self.expression(of, 1))
            }
            (0..5, Type::Text) => Statement::Assign(target, Some("+"), self.expression(of, 1)),
            (0..2, Type::Any) => {
                Statement::Assign(target, Some("*"), self.expression(Type::Int, 0))
            }
            (
                0,
                Type::Array(element @ (Type::Int | Type::Float))
                | Type::Matrix(element)
                | Type::Cube(element),
            ) => {
                let operator = self.random.pick(&["+", "-", "*"]);
                Statement::Assign(target, Some(operator), self.expression(*element, 1))
            }
            (1, Type::Array(element)) if !self.is_in_matrix(&target) => {
                Statement::Assign(target.part(self.slice()), None, self.appended(*element, 1))
            }
            (2..5, Type::Array(element)) if !self.is_in_matrix(&target) => {
                let cell = self.appended(*element, 1);
                if self.language == Language::Dampl && self.random.bool() {
                    return Some(Statement::Push(target, cell));
                }
                let longer = Expression::Library("append", vec![target.clone(), cell]);
                Statement::Assign(target, None, longer)
            }
            _ => self.assignment(target, of, 2),
        })
    }

    fn assignment(&mut self, target: Expression, of: Type, depth: usize) -> Statement {
        let converts = match (self.owner(&target), &target) {
            // In a dictionary, a matrix whose row is replaced becomes an `any`, and keeps its ints.
            (Some(Type::Matrix(_)), Expression::Part(matrix, _)) => {
                !matches!(self.owner(matrix), Some(Type::Map(_)))
            }
            (owner, _) => matches!(owner, Some(Type::Array(_) | Type::Cube(_))),
        };
        let mut value = if converts { self.convertible(of, depth) } else { self.stored(of, depth) };
        if self.is_in_matrix(&target) {
            // A row of the wrong length is a compile error, if the compiler can tell.
            value = value.part(Step::Slice(None, Some(target.clone().through("len"))));
        }
        Statement::Assign(target, None, value)
    }

    /// Whether it is a row or a column.
    fn is_in_matrix(&self, target: &Expression) -> bool {
        matches!(self.owner(target), Some(Type::Matrix(_)))
    }

    /// The type of what the target is a part of.
    fn owner(&self, target: &Expression) -> Option<Type> {
        let Expression::Part(whole, _) = target else { return None };
        Some(self.type_of(whole))
    }

    fn type_of(&self, target: &Expression) -> Type {
        let Expression::Part(whole, step) = target else {
            let variable = self.scope.variables.iter().find(|found| found.read() == *target);
            return variable.expect("a target starts with a variable").of;
        };
        match **step {
            Step::Field(position) => FIELDS[position].1,
            _ => parts(self.type_of(whole))[0],
        }
    }

    fn branch(&mut self) -> Statement {
        let (condition, then) = (self.condition(1), self.nested(|inner| inner.block(2)));
        let otherwise = self.random.chance(40).then(|| self.nested(|inner| inner.block(2)));
        Statement::If(condition, then, otherwise.unwrap_or_default())
    }

    fn early_exit(&mut self) -> Statement {
        let exit = match self.scope.result {
            Some(of) if !self.scope.in_loop || self.random.bool() => {
                Statement::Return(self.stored(of, 1))
            }
            _ => self.random.pick(&[Statement::Break, Statement::Continue]),
        };
        Statement::If(self.condition(1), vec![exit], Vec::new())
    }

    fn print(&mut self) -> Statement {
        let value = match self.any_type() {
            Type::Bool => self.condition(1),
            of => self.expression(of, 2),
        };
        Statement::Print(vec![value])
    }
}

/// The kind of table that a value is or holds.
fn table_in(whole: Type) -> Option<Type> {
    [Type::Table, Type::Tuples].into_iter().find(|table| contains(whole, *table))
}
