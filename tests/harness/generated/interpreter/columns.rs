//! Columns as plain data. One has a type only because its cells do, and keeps it when they go.

use std::cmp::Ordering;

use super::operators::{self, order};
use super::value::{Real, Value};
use super::{Refusal, Run, library, require};
use crate::generated::language::Language;

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// The documents do not say what a computed column is called.
    pub title: Option<String>,
    pub of: CellType,
    pub cells: Vec<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellType {
    Int,
    Float,
    Bool,
    Text,
}

impl CellType {
    pub fn of(cell: &Value) -> Option<Self> {
        match cell {
            Value::Int(_) | Value::Long(_) => Some(Self::Int),
            Value::Float(_) => Some(Self::Float),
            Value::Bool(_) => Some(Self::Bool),
            Value::Text(_) => Some(Self::Text),
            _ => None,
        }
    }

    /// Ints with floats make floats. The model has no column of other mixes.
    pub fn with(self, other: Self) -> Run<Self> {
        require(self == other || self.is_number() && other.is_number())?;
        Ok(if self == other { self } else { Self::Float })
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Float)
    }

    pub fn spelled(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Float => "float",
            Self::Bool => "bool",
            Self::Text => "str",
        }
    }

    /// Stands for any cell, to find an operation's type when there are no cells to try it on.
    fn sample(self) -> Value {
        match self {
            Self::Int => Value::Long(1),
            Self::Float => Value::Float(Real(1.0)),
            Self::Bool => Value::Bool(true),
            Self::Text => Value::Text(String::new()),
        }
    }
}

impl Column {
    pub fn new(of: CellType, cells: impl IntoIterator<Item = Value>) -> Run<Self> {
        let convert = |cell| match (of, cell) {
            (_, Value::None) => Ok(Value::None),
            (CellType::Int, number) => Ok(Value::Long(number.int())),
            (CellType::Float, number) => {
                // Which of two equal zeros a sort or a statistic gives is left open.
                require(number.float().to_bits() != (-0.0_f64).to_bits())?;
                Ok(Value::Float(Real(number.float())))
            }
            (_, cell) => Ok(cell),
        };
        Ok(Self { title: None, of, cells: cells.into_iter().map(convert).collect::<Run<_>>()? })
    }

    /// Makes a column from another, from an array, or from one value that fills `rows` rows.
    pub fn from_value(value: &Value, rows: usize) -> Run<Self> {
        match value {
            Value::Column(column) => Ok(column.clone()),
            Value::Array(cells) => {
                let mut types = cells.iter().filter_map(CellType::of);
                let first = types.next().ok_or(Refusal)?;
                Self::new(types.try_fold(first, CellType::with)?, cells.clone())
            }
            single => Self::new(CellType::of(single).ok_or(Refusal)?, vec![single.clone(); rows]),
        }
    }

    pub fn titled(self, title: &str) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    pub fn name(&self) -> &str {
        self.title.as_deref().expect("a table's columns have titles")
    }

    pub fn present(&self) -> impl Iterator<Item = &Value> {
        self.cells.iter().filter(|cell| **cell != Value::None)
    }

    /// A row that is absent gives none.
    pub fn take(&self, rows: impl IntoIterator<Item = Option<usize>>) -> Self {
        let cell = |row: Option<usize>| row.map_or(Value::None, |row| self.cells[row].clone());
        Self { cells: rows.into_iter().map(cell).collect(), ..self.clone() }
    }

    /// The type that holds both. A column without values takes the other's type.
    pub fn common_type(&self, other: &Self) -> Run<CellType> {
        match (self.present().next(), other.present().next()) {
            (_, None) => Ok(self.of),
            (None, _) => Ok(other.of),
            _ => self.of.with(other.of),
        }
    }

    /// Replaces a cell, or adds the one just past the end.
    pub fn set(&mut self, row: usize, cell: Value) -> Run<()> {
        let of = match cell {
            Value::None => self.of,
            Value::Int(_) | Value::Long(_) if self.of == CellType::Float => self.of,
            _ => self.common_type(&Self::from_value(&cell, 1)?)?,
        };
        let mut cells = self.cells.clone();
        cells.splice(row..cells.len().min(row + 1), [cell]);
        *self = Self { title: self.title.clone(), ..Self::new(of, cells)? };
        Ok(())
    }

    pub fn filled(&self, filler: &Value) -> Run<Self> {
        let of = self.of.with(CellType::of(filler).ok_or(Refusal)?)?;
        let fill = |cell| if cell == &Value::None { filler } else { cell };
        Self::new(of, self.cells.iter().map(fill).cloned())
    }
}

/// An operation cell by cell, on operands of which at least one is a column.
pub fn lift(operands: &[&Value], operation: impl Fn(&[Value]) -> Run<Value>) -> Run<Value> {
    let rows = operands.iter().find_map(|operand| match operand {
        Value::Column(column) => Some(column.cells.len()),
        _ => None,
    });
    let rows = rows.expect("an operand is a column");
    let columns = operands.iter().map(|operand| Column::from_value(operand, rows));
    let columns = columns.collect::<Run<Vec<_>>>()?;
    require(columns.iter().all(|column| column.cells.len() == rows))?;
    let samples: Vec<_> = columns.iter().map(|column| column.of.sample()).collect();
    let of = CellType::of(&operation(&samples)?).ok_or(Refusal)?;
    let cell =
        |row: usize| operation(&Vec::from_iter(columns.iter().map(|own| own.cells[row].clone())));
    Column::new(of, (0..rows).map(cell).collect::<Run<Vec<_>>>()?).map(Value::Column)
}

/// A library function whose first argument is a column.
pub fn call(language: Language, function: &str, column: &Column, rest: &[Value]) -> Run<Value> {
    let rows = column.cells.len();
    match (function, rest) {
        ("len", []) => Ok(Value::Int(rows as i64)),
        ("type_of", []) => Ok(Value::Text(column.of.spelled().into())),
        ("reverse", []) => Ok(Value::Column(column.take((0..rows).rev().map(Some)))),
        ("fill_none", [filler]) => column.filled(filler).map(Value::Column),
        ("int" | "float" | "double", []) => {
            library::call(language, function, &[Value::Array(column.cells.clone())])
        }
        ("abs" | "upper" | "div", _) => {
            let whole = Value::Column(column.clone());
            let operands: Vec<_> = [&whole].into_iter().chain(rest).collect();
            lift(&operands, |cells| library::call(language, function, cells))
        }
        _ => statistic(function, column).map(|(value, _)| value),
    }
}

/// Gives the type too, which a result of none does not show.
pub fn statistic(function: &str, column: &Column) -> Run<(Value, CellType)> {
    let (count, holds) = (column.present().count(), |cell| cell == &Value::Bool(true));
    let extreme = |cell: Option<&Value>| (cell.cloned().unwrap_or(Value::None), column.of);
    Ok(match function {
        "count" => (Value::Int(count as i64), CellType::Int),
        "sum" if column.of == CellType::Float => {
            (Value::checked_float(exact_sum(column)?)?, CellType::Float)
        }
        "sum" => {
            let add = |total, cell| match operators::as_number(cell) {
                Value::Int(term) | Value::Long(term) => i64::checked_add(total, term),
                _ => None,
            };
            (Value::Long(column.present().try_fold(0, add).ok_or(Refusal)?), CellType::Int)
        }
        "mean" if count == 0 => (Value::None, CellType::Float),
        "mean" => (Value::checked_float(exact_sum(column)? / count as f64)?, CellType::Float),
        "min" => extreme(column.present().min_by(|left, right| order(left, right))),
        "max" => extreme(column.present().max_by(|left, right| order(left, right))),
        "any" => (Value::Bool(column.cells.iter().any(holds)), CellType::Bool),
        "all" => (Value::Bool(column.cells.iter().all(holds)), CellType::Bool),
        _ => panic!("`{function}` does not take a column"),
    })
}

/// Refuses a sum that rounds, since its last digit depends on the order of its additions.
fn exact_sum(column: &Column) -> Run<f64> {
    let is_exact = |term: f64| term.abs() < 1e12 && (term * 64.0).fract() == 0.0;
    let mut terms = column.present().map(Value::float);
    terms.try_fold(0.0, |total, term| require(is_exact(term)).map(|()| total + term))
}

/// None comes last in either direction, and equals itself.
pub fn sort_order(left: &Value, right: &Value, descending: bool) -> Ordering {
    match (left, right) {
        (Value::None, _) | (_, Value::None) => (*left == Value::None).cmp(&(*right == Value::None)),
        _ if descending => order(right, left),
        _ => order(left, right),
    }
}
