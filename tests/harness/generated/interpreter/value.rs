//! The model's values, and how each language prints them.

use super::columns::Column;
use super::relations::{GroupedColumn, Groups};
use super::table::{Row, Table};
use super::{Refusal, Run, require};
use crate::generated::language::Language;
use crate::generated::model::{FIELDS, Type, row_name};

/// The longest array or text, so that doubling in a loop cannot exhaust memory.
const LONGEST: usize = 80;

/// A matrix is an array of arrays.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// As wide as the running language's `int`.
    Int(i64),
    /// Of 64 bits in every language, as a table's cells are.
    Long(i64),
    Float(Real),
    Bool(bool),
    Text(String),
    None,
    Array(Vec<Value>),
    Map(Vec<(String, Value)>),
    Record(Vec<Value>),
    Table(Table),
    Row(Row),
    Column(Column),
    Groups(Groups),
    Grouped(GroupedColumn),
}

/// Equal by its bits, which is how a callback tells that a float has changed.
#[derive(Clone, Copy, Debug)]
pub struct Real(pub f64);

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Value {
    pub fn checked_int(language: Language, number: Option<i64>) -> Run<Self> {
        let fits = |number: &i64| !language.is_like_java() || i32::try_from(*number).is_ok();
        number.filter(fits).map(Self::Int).ok_or(Refusal)
    }

    /// Refuses ints that are too wide to cross into this language.
    pub fn fitting(self, language: Language) -> Run<Self> {
        for element in self.flattened() {
            if let Self::Int(number) = element {
                Self::checked_int(language, Some(number))?;
            }
        }
        Ok(self)
    }

    pub fn widened(&self) -> Self {
        match self {
            Self::Array(cells) => Self::Array(cells.iter().map(Self::widened).collect()),
            number => Self::Float(Real(number.float())),
        }
    }

    pub fn checked_float(number: f64) -> Run<Self> {
        require(number.is_finite()).map(|()| Self::Float(Real(number)))
    }

    pub fn checked_text(text: String) -> Run<Self> {
        require(text.len() <= LONGEST).map(|()| Self::Text(text))
    }

    pub fn checked_array(cells: Vec<Self>) -> Run<Self> {
        require(cells.len() <= LONGEST).map(|()| Self::Array(cells))
    }

    pub fn zero(of: Type) -> Run<Self> {
        match of {
            Type::Int => Ok(Self::Int(0)),
            Type::Float => Ok(Self::Float(Real(0.0))),
            Type::Bool => Ok(Self::Bool(false)),
            Type::Text => Ok(Self::Text(String::new())),
            Type::Array(_) => Ok(Self::Array(Vec::new())),
            // The model has no matrix without rows, and the rest have no settled zero.
            _ => Err(Refusal),
        }
    }

    pub fn int(&self) -> i64 {
        let (Self::Int(number) | Self::Long(number)) = self else {
            panic!("{self:?} is not an int")
        };
        *number
    }

    pub fn float(&self) -> f64 {
        if let Self::Float(number) = self { number.0 } else { self.int() as f64 }
    }

    pub fn text(&self) -> &str {
        let Self::Text(text) = self else { panic!("{self:?} is not text") };
        text
    }

    pub fn elements(&self) -> &[Self] {
        let Self::Array(cells) = self else { panic!("{self:?} is not an array") };
        cells
    }

    /// The scalars of an array or matrix, row by row.
    pub fn flattened(&self) -> Vec<Self> {
        match self {
            Self::Array(cells) => cells.iter().flat_map(Self::flattened).collect(),
            single => vec![single.clone()],
        }
    }

    /// What a `for` goes over.
    pub fn items(self, language: Language) -> Vec<Self> {
        match (self, language) {
            (array @ Self::Array(_), Language::Jme) => array.flattened(),
            (Self::Map(entries), Language::Jme) => {
                entries.into_iter().map(|entry| entry.1).collect()
            }
            (Self::Map(entries), _) => {
                entries.into_iter().map(|entry| Self::Text(entry.0)).collect()
            }
            (Self::Text(text), _) => text.chars().map(|letter| Self::Text(letter.into())).collect(),
            (Self::Table(table), _) => (0..table.rows()).map(|row| table.row(row)).collect(),
            (Self::Column(column), _) => column.cells,
            (Self::Groups(groups), _) => groups.parts.into_iter().map(Self::Table).collect(),
            (array, _) => array.elements().to_vec(),
        }
    }

    fn rank(&self) -> usize {
        let Self::Array(cells) = self else { return 0 };
        1 + cells.first().map_or(0, Self::rank)
    }

    pub fn printed(&self, language: Language, record_name: &str) -> String {
        let inside = |value: &Self| match value {
            Self::Text(text) => format!("{text:?}"),
            Self::Table(table) => format!("\n{}\n", table.printed(language)),
            _ => value.printed(language, record_name),
        };
        match self {
            Self::Int(number) | Self::Long(number) => number.to_string(),
            Self::Float(number) => format!("{:?}", number.0),
            Self::Bool(holds) => language.truth(*holds).into(),
            Self::Text(text) => text.clone(),
            Self::None => language.missing().into(),
            Self::Array(planes) if self.rank() == 3 => {
                let row = |row: &Self| row.elements().iter().map(inside).collect();
                let plane = |plane: &Self| plane.elements().iter().map(row).collect();
                language.cube(planes.iter().map(plane).collect())
            }
            Self::Array(cells) | Self::Column(Column { cells, .. }) => {
                language.array(cells.iter().map(inside))
            }
            Self::Map(entries) => {
                language.map(entries.iter().map(|(key, value)| (key.as_str(), inside(value))))
            }
            Self::Record(fields) => {
                let titles = FIELDS.iter().map(|field| field.0);
                language.record(Some(record_name), titles.zip(fields.iter().map(inside)))
            }
            Self::Table(table) => table.printed(language),
            Self::Row(row) => language.record(
                row.is_tuple.then(|| row_name(record_name)).as_deref(),
                row.cells.iter().map(|(title, cell)| (title.as_str(), inside(cell))),
            ),
            Self::Groups(_) | Self::Grouped(_) => panic!("groups are not printed"),
        }
    }
}
