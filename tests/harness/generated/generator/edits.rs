//! Makes the statements that change a table's columns, cells and rows.

use super::columns::{COLUMN_COST, DISPATCH_COST};
use super::places::contains;
use super::sources::{NOTE, ROWS};
use super::{Access, Generator};
use crate::dice::Dice;
use crate::generated::model::{Expression, Kind, Statement, Step, Type};

impl Generator {
    /// A change, and a `print` of its effect. Half are in a branch, which may not be taken.
    pub(super) fn edit_and_probe(&mut self, of: Type) -> Option<Vec<Statement>> {
        let table = self.editable(of)?;
        let mut edit = self.edit(&table, of);
        if self.random.bool() {
            let is_taken = Expression::Hidden(self.random.i64(0..2));
            edit = Statement::If(is_taken.binary(">", Expression::Int(0)), vec![edit], Vec::new());
        }
        Some(vec![edit, self.probe(&table)])
    }

    pub(super) fn editable(&mut self, of: Type) -> Option<Expression> {
        let variable =
            self.variable(|found| found.access != Access::Read && contains(found.of, of))?;
        Some(self.descend(variable.read(), variable.of, of, 0, false))
    }

    pub(super) fn edit(&mut self, table: &Expression, of: Type) -> Statement {
        let mut kind = self.any_kind();
        if of == Type::Tuples && self.random.chance(30) {
            let index = Step::Index(self.index(table.clone().through("rows"), 0));
            return match self.random.chance(70) {
                true => Statement::Push(table.clone(), self.new_row()),
                false => Statement::Assign(table.clone().part(index), None, self.new_row()),
            };
        }
        let mut roll = self.random.u32(0..12);
        if roll < 3 && !self.affords(if roll == 0 { COLUMN_COST } else { DISPATCH_COST }) {
            roll = self.random.u32(3..12);
        }
        if kind == Kind::Truth && roll < 3 {
            // Bools take no arithmetic.
            kind = Kind::Number;
        }
        // A tuple's name goes with its fields, which the compiler must see to be the same.
        let step = match of {
            Type::Tuples if (3..7).contains(&roll) => self.field(kind),
            Type::Tuples => Step::Title(self.title(kind)),
            _ if roll == 3 => Step::Title(NOTE),
            _ => self.title_step(kind),
        };
        let column = table.clone().part(step);
        let operator = if kind == Kind::Text { "+" } else { self.random.pick(&["+", "-", "*"]) };
        let index = Step::Index(self.index(table.clone().through("rows"), 0));
        let cell = match self.random.chance(30) {
            true => table.clone().part(index).part(self.field(kind)),
            false => column.clone().part(index),
        };
        match roll {
            0 => Statement::Assign(column, Some(operator), self.operand(kind)),
            1 if matches!(kind, Kind::Whole | Kind::Number) => Statement::Nudge(cell, "+"),
            1 | 2 => Statement::Assign(cell, Some(operator), self.operand(kind)),
            3..7 => Statement::Assign(column, None, self.column_value(table, kind)),
            7 => {
                let length = self.random.usize(1..ROWS);
                let (end, is_float) = (Expression::Int(length as i64), self.random.bool());
                let cells = (0..length).map(|_| self.constant(kind, is_float)).collect();
                let value =
                    if self.random.bool() { Expression::Array(cells) } else { self.operand(kind) };
                Statement::Assign(column.part(Step::Slice(None, Some(end))), None, value)
            }
            8 => Statement::Assign(cell, None, Expression::None),
            9 => Statement::Assign(cell, None, self.any_cell(kind, 1)),
            _ => Statement::Assign(cell, None, self.operand(kind)),
        }
    }
}
