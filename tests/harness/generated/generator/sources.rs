//! Makes tables from nothing: literals, records, fields and files.

use std::rc::Rc;

use super::Generator;
use super::columns::LARGE_INTS;
use crate::dice::Dice;
use crate::generated::language::Language::{Dave, Dcl};
use crate::generated::model::{
    COLUMNS, DataFile, Expression, Function, Kind, Reading, Statement, Type,
};

/// The length of every table as it is made, so that one's columns often fit another.
pub const ROWS: usize = 3;
/// A column that only some tables have, with cells of any one type.
pub const NOTE: &str = "note";
pub const KINDS: [Kind; 4] = [Kind::Whole, Kind::Number, Kind::Text, Kind::Truth];
const NAMES: [&str; 5] = ["a", "b", "oak", "日本", "say \"so\""];

impl Generator {
    pub(super) fn new_table(&mut self) -> Expression {
        let layout = self.layout();
        match self.random.u32(0..10) {
            0..4 => {
                let readings = [Reading::Dynamic, Reading::Dynamic, Reading::Schema, Reading::Like];
                Expression::Read(self.data_file(layout), self.random.pick(&readings))
            }
            4 | 5 if self.language == Dave => {
                Expression::Library("tbl", (0..ROWS).map(|_| self.new_row()).collect())
            }
            6 | 7 if self.language == Dave => {
                let field = |(title, kind)| {
                    Expression::Library("fld", vec![self.new_cells(kind), Expression::Text(title)])
                };
                Expression::Library("tbl", layout.into_iter().map(field).collect())
            }
            _ => {
                let column = |(title, kind)| self.new_cells(kind).named(title);
                Expression::Library("table", layout.into_iter().map(column).collect())
            }
        }
    }

    /// DaMPL has no literal for a table of tuples, so a function adds the rows.
    pub(super) fn new_tuples(&mut self) -> Expression {
        let name = format!("tabulate_{}", self.seed);
        if self.interpreter.functions.iter().all(|function| function.name != name) {
            let parameters: Vec<_> = (0..ROWS).map(|_| (self.name("row"), Type::Row)).collect();
            let table = self.name("rows");
            let read = |name: &String| Expression::Variable(name.clone());
            let mut body =
                vec![Statement::Declare(table.clone(), Type::Tuples, Expression::NoRows, vec![])];
            body.extend(parameters.iter().map(|row| Statement::Push(read(&table), read(&row.0))));
            body.push(Statement::Return(read(&table)));
            self.interpreter.functions.push(Rc::new(Function {
                name: name.clone(),
                language: self.language,
                parameters,
                result: Type::Tuples,
                inferred: true,
                body,
                guards: Vec::new(),
            }));
        }
        // A tuple's fields have no types but those of their values, so one row has them all.
        let whole = Expression::Row(KINDS.map(|kind| self.constant(kind, false)).into());
        let mut rows: Vec<_> = (1..ROWS).map(|_| self.new_row()).collect();
        rows.insert(self.random.usize(..ROWS), whole);
        Expression::Call(name, rows)
    }

    pub(super) fn new_row(&mut self) -> Expression {
        let cell = |(_, kind)| {
            let has_floats = self.random.chance(25);
            if self.random.chance(10) { Expression::None } else { self.constant(kind, has_floats) }
        };
        Expression::Row(COLUMNS.map(cell).into())
    }

    /// An array literal with a cell for each row.
    pub(super) fn new_cells(&mut self, kind: Kind) -> Expression {
        if kind == Kind::Truth && self.language == Dcl {
            // DCL's `true` is an int, so its only bools are masks.
            return self.new_cells(Kind::Whole).binary(">", Expression::Int(1));
        }
        let mut cells = self.constants(kind);
        if matches!(kind, Kind::Whole | Kind::Number) && self.random.chance(15) {
            // In DCL and DARN these start with 32 bits, in which their sum would overflow.
            cells = vec![Expression::Int(LARGE_INTS[0]); ROWS];
        }
        if kind == Kind::Number && self.random.chance(20) {
            cells[self.random.usize(..ROWS)] = Expression::Int(self.random.i64(0..4));
        }
        if self.random.chance(30) {
            cells[self.random.usize(..ROWS)] = Expression::None;
        }
        Expression::Array(cells)
    }

    fn constants(&mut self, kind: Kind) -> Vec<Expression> {
        let has_floats = self.random.bool();
        (0..ROWS).map(|_| self.constant(kind, has_floats)).collect()
    }

    /// From few enough values that keys often match. Its floats add without rounding.
    pub(super) fn constant(&mut self, kind: Kind, is_float: bool) -> Expression {
        match kind {
            Kind::Number if is_float => Expression::Float(f64::from(self.random.i32(-2..8)) / 2.0),
            Kind::Whole | Kind::Number if self.random.chance(20) => {
                Expression::Int(self.random.pick(&LARGE_INTS))
            }
            Kind::Whole | Kind::Number => Expression::Int(self.random.i64(-1..4)),
            Kind::Text => Expression::Text(self.random.pick(&NAMES)),
            Kind::Truth => Expression::Bool(self.random.bool()),
        }
    }

    fn layout(&mut self) -> Vec<(&'static str, Kind)> {
        let mut columns = COLUMNS.to_vec();
        if self.random.chance(10) {
            columns[1].0 = "Size";
        }
        if self.random.chance(15) {
            columns.push((NOTE, self.random.pick(&KINDS)));
        }
        if self.random.chance(10) {
            self.random.shuffle(&mut columns);
        }
        columns
    }

    fn data_file(&mut self, layout: Vec<(&'static str, Kind)>) -> Rc<DataFile> {
        if !self.data_files.is_empty() && self.random.bool() {
            return self.random.pick(&self.data_files);
        }
        let mut columns = Vec::new();
        for (title, kind) in layout {
            let mut cells = self.constants(kind);
            // A reader skips a row with no cells, so one column is always whole.
            if !columns.is_empty() && self.random.chance(40) {
                cells[self.random.usize(..ROWS)] = Expression::None;
            }
            columns.push((title, cells));
        }
        let file = Rc::new(DataFile { name: self.name("data") + ".csv", columns });
        self.data_files.push(file.clone());
        file
    }
}
