//! Makes columns and cells, and the plain values that come from tables.

use super::Generator;
use super::expressions::COMPARISONS;
use super::sources::KINDS;
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::Kind::{self, Number, Text, Truth, Whole};
use crate::generated::model::{COLUMNS, Expression, Step, Type};

/// An int that needs 64 bits once doubled, two that need them already, and one that no float holds.
pub const LARGE_INTS: [i64; 4] = [2_000_000_000, 5_000_000_000, -3_000_000_000, (1 << 53) + 1];
/// An operation on cells whose type is not known is compiled for each type that they may have.
pub const DISPATCH_COST: usize = 10;
/// An operation on such a column is a loop for each type.
pub const COLUMN_COST: usize = 25;
/// The [`COLUMNS`] in another letter case.
const CAPITALISED: [&str; 4] = ["ID", "Size", "Name", "PAID"];

impl Generator {
    /// A table that is cheap to name twice, as its own masks and lengths must.
    pub(super) fn table_at_hand(&mut self) -> Expression {
        let of =
            if self.has(Type::Tuples) && self.random.bool() { Type::Tuples } else { Type::Table };
        self.readable(of, 0).unwrap_or_else(|| self.new_table())
    }

    pub(super) fn title(&mut self, kind: Kind) -> &'static str {
        if self.random.chance(12) { CAPITALISED[kind as usize] } else { COLUMNS[kind as usize].0 }
    }

    /// A row's cell. A DaMPL tuple's fields are found only as they are written.
    pub(super) fn field(&mut self, kind: Kind) -> Step<Expression> {
        let is_exact = self.types.contains(&Type::Tuples);
        Step::Title(if is_exact { COLUMNS[kind as usize].0 } else { self.title(kind) })
    }

    /// A column's name as a string, which the compiler may be unable to know.
    pub(super) fn quoted_title(&mut self, kind: Kind) -> Expression {
        let title = Expression::Text(self.title(kind));
        let whole = Step::Slice(Some(Expression::Hidden(0)), None);
        if self.random.chance(15) { title.part(whole) } else { title }
    }

    pub(super) fn title_step(&mut self, kind: Kind) -> Step<Expression> {
        if self.random.chance(15) {
            Step::Index(self.quoted_title(kind))
        } else {
            Step::Title(self.title(kind))
        }
    }

    pub(super) fn any_kind(&mut self) -> Kind {
        if self.random.chance(30) { Number } else { self.random.pick(&KINDS) }
    }

    pub(super) fn any_column(&mut self, kind: Kind, depth: usize) -> Expression {
        let table = self.table_at_hand();
        let column = self.column(&table, kind, depth);
        if self.random.chance(15) { column.part(self.slice()) } else { column }
    }

    /// A column that is likely to be as long as this table.
    pub(super) fn column(&mut self, table: &Expression, kind: Kind, depth: usize) -> Expression {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.affords(COLUMN_COST)) else {
            let held = self.random.chance(20).then(|| self.readable(Type::Column(kind), 0));
            return held.flatten().unwrap_or_else(|| table.clone().part(self.title_step(kind)));
        };
        if kind == Truth {
            return self.column_mask(table, depth);
        }
        let column = self.column(table, kind, depth);
        match (self.random.u32(0..12), kind) {
            (0, _) => Expression::Library("fill_none", vec![column, self.operand(kind)]),
            (1, _) => column.through("reverse"),
            (2..5, Text) => column.through("upper"),
            (_, Text) => column.binary("+", self.operand(Text)),
            (2, _) => column.unary("-"),
            (3, _) => column.through("abs"),
            (4 | 5, _) => self.divided(column, kind),
            (6, Whole) if self.language == Language::Dcl => {
                self.column(table, Truth, 0).binary("+", Expression::Int(1))
            }
            (6, _) => self.operand(kind).binary(self.random.pick(&["-", "*"]), column),
            (7, _) if self.affords(COLUMN_COST) => {
                column.binary(self.random.pick(&["+", "-"]), self.column(table, Whole, 0))
            }
            _ => column.binary(self.random.pick(&["+", "+", "-", "*"]), self.operand(kind)),
        }
    }

    fn column_mask(&mut self, table: &Expression, depth: usize) -> Expression {
        let kind = self.any_kind();
        let column = self.column(table, kind, depth);
        match (self.random.u32(0..8), kind) {
            (0, _) => column.binary(self.random.pick(&["==", "!="]), Expression::None),
            (1 | 2, Truth) => column.unary("not"),
            (3 | 4, Truth) if self.affords(COLUMN_COST) => {
                column.binary(self.random.pick(&["and", "or"]), self.column_mask(table, 0))
            }
            _ => self.compared(column, kind),
        }
    }

    fn compared(&mut self, cells: Expression, kind: Kind) -> Expression {
        let operators = if kind == Truth { &COMPARISONS[..2] } else { &COMPARISONS };
        cells.binary(self.random.pick(operators), self.operand(kind))
    }

    fn divided(&mut self, cells: Expression, kind: Kind) -> Expression {
        let divisor = Expression::Int(self.random.pick(&[2, 4, -3]));
        match kind {
            Whole if self.random.bool() => cells.binary("%", divisor),
            Whole => self.quotient(cells, divisor),
            _ => cells.binary("/", divisor),
        }
    }

    /// A single value that goes with cells of this kind.
    pub(super) fn operand(&mut self, kind: Kind) -> Expression {
        let is_float = kind == Number && self.random.chance(60);
        match kind {
            Whole | Number | Text if self.random.chance(25) => {
                let of = if is_float { Type::Float } else { Type::Int };
                self.expression(if kind == Text { Type::Text } else { of }, 0)
            }
            _ => self.constant(kind, is_float),
        }
    }

    pub(super) fn any_cell(&mut self, kind: Kind, depth: usize) -> Expression {
        match self.readable(Type::Row, 0) {
            Some(row) if self.random.chance(70) => row.part(self.field(kind)),
            _ => {
                let table = self.table_at_hand();
                self.cell(&table, kind, depth)
            }
        }
    }

    pub(super) fn cell(&mut self, table: &Expression, kind: Kind, depth: usize) -> Expression {
        if depth == 0 || !self.affords(DISPATCH_COST) {
            return self.cell_place(table, kind);
        }
        match (self.random.u32(0..10), kind) {
            (0..3, Whole | Number) => {
                let statistics = ["sum", "min", "max", if kind == Whole { "sum" } else { "mean" }];
                self.column(table, kind, depth - 1).through(self.random.pick(&statistics))
            }
            (3, _) => {
                let index = self.index(table.clone().through("rows"), 0);
                self.column(table, kind, depth).part(Step::Index(index))
            }
            (4, Whole | Number) => {
                let cell = self.cell_place(table, kind);
                self.divided(cell, kind)
            }
            (5, Whole) if self.language == Language::Dcl => {
                self.cell_place(table, Truth).binary("+", Expression::Int(1))
            }
            (5 | 6, Whole | Number) => {
                self.cell_place(table, kind).binary("+", self.cell_place(table, kind))
            }
            (_, Truth) => self.cell_place(table, kind),
            (_, Text) => self.cell_place(table, kind).binary("+", self.operand(kind)),
            _ => {
                let cell = self.cell_place(table, kind);
                cell.binary(self.random.pick(&["+", "-", "*"]), self.operand(kind))
            }
        }
    }

    pub(super) fn cell_place(&mut self, table: &Expression, kind: Kind) -> Expression {
        let row = Step::Index(self.index(table.clone().through("rows"), 0));
        if self.random.chance(35) {
            table.clone().part(row).part(self.field(kind))
        } else {
            table.clone().part(self.title_step(kind)).part(row)
        }
    }

    /// A bool, or none.
    pub(super) fn cell_condition(&mut self) -> Expression {
        self.spend(2);
        let kind = self.any_kind();
        let cell = self.any_cell(kind, 0);
        if kind == Truth && self.random.bool() { cell } else { self.compared(cell, kind) }
    }

    /// A value of an ordinary type. The conversions make it so even where a cell is an `any`.
    pub(super) fn taken_from_table(&mut self, of: Type) -> Option<Expression> {
        let filled = |cells, filler| Expression::Library("fill_none", vec![cells, filler]);
        self.spend(4);
        let (zero, roll) = (Expression::Int(0), self.random.u32(0..4));
        Some(match (of, roll) {
            (Type::Int, 0) => self.expression(Type::Table, 1).through("rows"),
            (Type::Int, 1) => self.table_at_hand().through(self.random.pick(&["len", "cols"])),
            (Type::Int, 2) => self.any_column(Number, 0).through("count"),
            (Type::Int, _) => filled(self.any_cell(Number, 0), zero).through("int"),
            (Type::Float, _) => {
                filled(self.any_cell(Number, 1), zero).through(self.float_conversion())
            }
            (Type::Text, _) => filled(self.any_cell(Text, 0), Expression::Text("")).through("str"),
            (Type::Bool, 0) => self.any_cell(Number, 0).binary("==", Expression::None),
            (Type::Bool, _) => self.any_column(Truth, 1).through(self.random.pick(&["any", "all"])),
            (Type::Array(Type::Int), _) => filled(self.any_column(Whole, 0), zero).through("int"),
            (Type::Array(Type::Float), _) => {
                filled(self.any_column(Number, 0), zero).through(self.float_conversion())
            }
            (Type::Array(Type::Text), _) => self.table_at_hand().through("names"),
            _ => return None,
        })
    }
}
