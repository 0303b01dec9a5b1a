//! Makes tables from other tables, and the statements that show them.

use super::sources::{KINDS, NOTE};
use super::{Access, Generator};
use crate::dice::Dice;
use crate::generated::language::Language;
use crate::generated::model::Expression::{self, Library};
use crate::generated::model::{COLUMNS, Kind, Statement, Step, Type};

const JOINS: [&str; 6] = ["inner", "left", "right", "full", "semi", "anti"];

impl Generator {
    /// Only the calls that choose rows keep a table's tuples.
    pub(super) fn table(&mut self, of: Type, depth: usize) -> Expression {
        if of == Type::Table && self.random.chance(55) {
            return self.with_other_columns(depth);
        }
        let (roll, kind) = (self.random.u32(0..10), self.any_kind());
        if roll < 3 {
            let table = self.readable(of, 0).unwrap_or_else(|| self.expression(of, 0));
            let mask = self.column(&table, Kind::Truth, 1);
            return Library("filter", vec![table, mask]);
        }
        let mut arguments = vec![self.expression(of, depth)];
        let function = match roll {
            3 => return arguments.remove(0).part(self.slice()),
            4 => {
                arguments.push(Expression::Int(self.random.i64(0..4)));
                self.random.pick(&["head", "tail"])
            }
            5 | 6 => {
                arguments.extend(self.random.chance(70).then(|| self.quoted_title(kind)));
                self.random.pick(&["distinct", "drop_none"])
            }
            7 => {
                arguments.push(self.expression(of, 0));
                "concat"
            }
            _ => {
                let second = if kind == Kind::Whole { Kind::Text } else { Kind::Whole };
                arguments.push(self.quoted_title(kind));
                arguments.extend(self.random.chance(30).then(|| self.quoted_title(second)));
                arguments
                    .extend(self.random.bool().then(|| Expression::Bool(true).named("descending")));
                "sort_by"
            }
        };
        Library(function, arguments)
    }

    fn with_other_columns(&mut self, depth: usize) -> Expression {
        let (roll, kind) = (self.random.u32(0..10), self.any_kind());
        if roll < 3 {
            let table = self.table_at_hand();
            let title = if self.random.chance(25) { NOTE } else { self.title(kind) };
            let cells = self.column_value(&table, kind).named(title);
            return Library("with", vec![table, cells]);
        }
        if roll == 3 && self.language == Language::Dave {
            let table = self.table_at_hand();
            let field = |(title, kind)| match self.random.chance(25) {
                true => Library("fld", vec![self.column(&table, kind, 1), Expression::Text(title)]),
                false => table.clone().part(Step::Title(self.title(kind))),
            };
            return Library("tbl", COLUMNS.map(field).into());
        }
        let table = self.expression(Type::Table, depth);
        match roll {
            3 | 4 => {
                let mut titles = KINDS.map(|kind| self.quoted_title(kind)).to_vec();
                self.random.shuffle(&mut titles);
                let titles =
                    if self.random.bool() { vec![Expression::Array(titles)] } else { titles };
                Library("select", [vec![table], titles].concat())
            }
            5 => {
                let note = Expression::Text(NOTE);
                let noted = Library("with", vec![table, Expression::Int(0).named(NOTE)]);
                let moved = Library("drop", vec![noted, note.clone()]);
                let moved =
                    Library("rename", vec![moved, self.quoted_title(Kind::Number), note.clone()]);
                let copy = Library("with", vec![moved, self.operand(Kind::Number).named("size")]);
                if self.random.bool() { copy } else { Library("drop", vec![copy, note]) }
            }
            // DCL's `true` is an int.
            6 | 7 if kind != Kind::Truth || self.language != Language::Dcl => {
                Library("fill_none", vec![table, self.operand(kind)])
            }
            _ => self.joined(table, kind),
        }
    }

    fn joined(&mut self, table: Expression, key: Kind) -> Expression {
        let carried = if key == Kind::Whole { Kind::Number } else { Kind::Whole };
        let mut other = vec![self.expression(Type::Table, 0)];
        other.extend([key, carried].map(|kind| self.quoted_title(kind)));
        let mut arguments = vec![table, Library("select", other), self.quoted_title(key)];
        if self.random.chance(85) {
            arguments.push(Expression::Text(self.random.pick(&JOINS)).named("how"));
        }
        let joined = Library("join", arguments);
        if self.scope.result.is_none() {
            return joined;
        }
        // Recursion that adds a known column at each level has types without end, which is an error.
        let titles = COLUMNS.map(|column| Expression::Text(column.0));
        Library("select", [&[joined][..], &titles].concat())
    }

    /// What may become a column of this table: another, an array, or one value to fill it.
    pub(super) fn column_value(&mut self, table: &Expression, kind: Kind) -> Expression {
        match self.random.u32(0..10) {
            0..2 if kind != Kind::Truth || self.language != Language::Dcl => self.operand(kind),
            0..6 => self.new_cells(kind),
            _ => self.column(table, kind, 1),
        }
    }

    /// Prints what the compiler reads by the types that it believes the table has.
    pub(super) fn probe(&mut self, table: &Expression) -> Statement {
        let kind = self.any_kind();
        let row = table.clone().part(Step::Index(self.index(table.clone().through("rows"), 0)));
        Statement::Print(vec![match self.random.u32(0..10) {
            0..3 => row,
            3..6 => self.cell(table, kind, 1),
            6 if self.language == Language::Dave => self.column(table, kind, 0).through("tbl"),
            6 => self.column(table, kind, 0).through("type_of"),
            _ => self.column(table, kind, 1),
        }])
    }

    /// Groups a table, and then goes over the groups or makes a table of their statistics.
    pub(super) fn grouping(&mut self) -> Vec<Statement> {
        let mut keys = vec![self.any_kind()];
        if keys[0] != Kind::Truth && self.random.chance(30) {
            keys.push(Kind::Truth);
        }
        let mut arguments = vec![self.expression(Type::Table, 0)];
        arguments.extend(keys.iter().map(|kind| self.quoted_title(*kind)));
        let name = self.name("groups");
        let groups = Expression::Variable(name.clone());
        let grouping =
            Statement::Declare(name, Type::Groups, Library("group_by", arguments), vec![]);
        if self.random.chance(25) {
            return vec![grouping, self.each_of(groups, Type::Groups, Type::Table)];
        }
        let mut arguments = vec![groups.clone()];
        for (title, kind) in COLUMNS.into_iter().filter(|column| !keys.contains(&column.1)) {
            let statistics: &[_] = match kind {
                Kind::Whole => &["sum", "min", "max", "count"],
                Kind::Number => &["sum", "mean", "min", "max"],
                Kind::Text => &["min", "max"],
                Kind::Truth => &["any", "all"],
            };
            let column = groups.clone().part(Step::Title(self.title(kind)));
            arguments.push(column.through(self.random.pick(statistics)).named(title));
        }
        arguments.extend(self.random.chance(30).then(|| groups.through("count").named(NOTE)));
        let name = self.bring_into_scope("summary", Type::Table, Access::Write);
        let probe = self.probe(&Expression::Variable(name.clone()));
        let summary =
            Statement::Declare(name, Type::Table, Library("summarize", arguments), vec![]);
        vec![grouping, summary, probe]
    }
}
