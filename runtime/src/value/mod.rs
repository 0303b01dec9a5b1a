//! A value that carries its type: the languages' `any`, and how generic arguments arrive.

pub mod cast;
pub mod cells;
pub mod compare;
pub mod display;
pub mod handle;
pub mod hashing;
pub mod map;
pub mod ordering;

use quintet_abi::Kind;
use quintet_table::{Column, Table};

use crate::heap::{Array, Shared, Text};
use crate::process::failure::fail;
use crate::value::map::Map;

#[repr(C, u64)]
#[derive(Clone)]
pub enum Value {
    None = Kind::None as u64,
    Bool(bool) = Kind::Bool as u64,
    Char(char) = Kind::Char as u64,
    Long(i64) = Kind::Long as u64,
    Float(f32) = Kind::Float as u64,
    Double(f64) = Kind::Double as u64,
    Text(Text) = Kind::Text as u64,
    Array(Array) = Kind::Array as u64,
    Tuple(Array) = Kind::Tuple as u64,
    Record(Shared<Record>) = Kind::Record as u64,
    Map(Shared<Map>) = Kind::Map as u64,
    Column(Shared<Column>) = Kind::Column as u64,
    Table(Shared<Table>) = Kind::Table as u64,
    Handle(Shared<crate::value::handle::Handle>) = Kind::Handle as u64,
}

#[derive(Clone)]
pub struct Record {
    /// Empty unless it is one of DaMPL's tuples.
    pub name: &'static str,
    pub fields: Vec<(Box<str>, Value)>,
}

impl Record {
    pub fn position(&self, name: &str) -> usize {
        let names = || self.fields.iter().map(|(field, _)| &**field);
        // As with a table's columns, another letter case will do if only one field matches so.
        let alike = || {
            let mut alike = names()
                .enumerate()
                .filter(|(_, field)| field.to_lowercase() == name.to_lowercase());
            alike.next().filter(|_| alike.next().is_none()).map(|(position, _)| position)
        };
        names().position(|field| field == name).or_else(alike).unwrap_or_else(|| {
            fail(format_args!(
                "this record has no field `{name}`; it has {}",
                names().collect::<Vec<_>>().join(", ")
            ))
        })
    }

    pub fn field(&self, name: &str) -> &Value {
        &self.fields[self.position(name)].1
    }
}

impl Value {
    /// Moves out an argument that the library declares `own`.
    pub fn take(&mut self) -> Value {
        std::mem::replace(self, Value::None)
    }

    pub fn is_none(&self) -> bool {
        matches!(self, Value::None)
    }

    /// An optional argument, unless it was left out.
    pub fn given(&self) -> Option<&Value> {
        (!self.is_none()).then_some(self)
    }

    /// An option that takes one value or an array of them. None gives an empty list.
    pub fn one_or_several(&self) -> Vec<Value> {
        match self.element_count() {
            Some(_) => self.elements().collect(),
            None => self.given().into_iter().cloned().collect(),
        }
    }

    pub fn as_array(&self) -> Option<&Array> {
        match self {
            Value::Array(array) | Value::Tuple(array) => Some(array),
            _ => None,
        }
    }

    /// The number of elements or cells, if this is an array or a column.
    pub fn element_count(&self) -> Option<usize> {
        match self {
            Value::Column(column) => Some(column.len()),
            _ => self.as_array().map(Array::len),
        }
    }

    /// The elements of an array, row by row, or the cells of a column.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = Value> + Clone {
        let count = self.element_count().unwrap_or_else(|| self.unfit("an array or a column"));
        (0..count).map(|index| self.element(index))
    }

    pub fn element(&self, index: usize) -> Value {
        match self {
            Value::Column(column) => column.cell(index).into(),
            Value::Array(array) | Value::Tuple(array) => array.get(index),
            _ => self.unfit("an array or a column"),
        }
    }
}

macro_rules! from_number {
    ($($number:ty => $variant:ident),*) => {$(
        impl From<$number> for Value {
            fn from(number: $number) -> Self {
                Value::$variant(number.into())
            }
        }
    )*};
}

from_number!(i32 => Long, i64 => Long, f32 => Float, f64 => Double);

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Value::Long(count as i64)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Value::None, Into::into)
    }
}
