//! Implicit conversions of a value whose type is known only at run time.
//! Each gives the value or stops the program with what was found.

use quintet_abi::{Descriptor, Kind};
use quintet_table::{Column, Table};

use super::cells::{array_to_column, column_to_array};
use super::display::brief;
use super::handle::Handle;
use super::map::Map;
use super::{Record, Value};
use crate::heap::{Array, Shape, Shared, Text, slot};
use crate::process::failure::fail;

impl Value {
    pub fn describe(&self) -> String {
        match self {
            Value::None => "none".into(),
            Value::Bool(_) => format!("the bool {}", brief(self)),
            Value::Char(_) => format!("the character {}", brief(self)),
            Value::Long(_) => format!("the int {}", brief(self)),
            Value::Float(_) | Value::Double(_) => format!("the float {}", brief(self)),
            Value::Text(_) => format!("the text {}", brief(self)),
            Value::Array(array) | Value::Tuple(array) => match array.shape() {
                [length] => format!("an array of length {length}"),
                shape => format!("a {} matrix", Shape(shape)),
            },
            Value::Record(_) => format!("the record {}", brief(self)),
            Value::Column(column) => format!("the column `{}`", column.name()),
            Value::Table(_) => "a table".into(),
            Value::Handle(handle) => format!("of the type {}", handle.name()),
            Value::Map(_) => format!("the map {}", brief(self)),
        }
    }

    pub fn unfit(&self, wanted: &str) -> ! {
        fail(format_args!("expected {wanted}, but the value is {}", self.describe()))
    }

    pub fn to_bool(&self) -> bool {
        match self {
            Value::Bool(truth) => *truth,
            _ => self.unfit("a bool"),
        }
    }

    pub fn to_char(&self) -> char {
        match self {
            Value::Char(character) => *character,
            Value::Text(text) if let Ok(only) = text.parse() => only,
            _ => self.unfit("a character"),
        }
    }

    pub fn to_long(&self) -> i64 {
        match self {
            Value::Long(number) => *number,
            _ => self.unfit("an int"),
        }
    }

    pub fn to_int(&self) -> i32 {
        let number = self.to_long();
        number.try_into().unwrap_or_else(|_| does_not_fit(number, 32))
    }

    pub fn as_double(&self) -> Option<f64> {
        match self {
            Value::Long(number) => Some(*number as f64),
            Value::Float(number) => Some((*number).into()),
            Value::Double(number) => Some(*number),
            _ => None,
        }
    }

    pub fn to_double(&self) -> f64 {
        self.as_double().unwrap_or_else(|| self.unfit("a number"))
    }

    pub fn into_text(self) -> Text {
        match self {
            Value::Text(text) => text,
            Value::Char(character) => character.into(),
            _ => self.unfit("text"),
        }
    }

    pub fn into_table(self) -> Shared<Table> {
        match self {
            Value::Table(table) => table,
            _ => self.unfit("a table"),
        }
    }

    pub fn into_handle(self) -> Shared<Handle> {
        match self {
            Value::Handle(handle) => handle,
            _ => self.unfit("groups"),
        }
    }

    pub fn into_map(self) -> Shared<Map> {
        match self {
            Value::Map(map) => map,
            _ => self.unfit("a map"),
        }
    }

    pub fn into_record(self) -> Shared<Record> {
        match self {
            Value::Record(record) => record,
            _ => self.unfit("a record"),
        }
    }

    pub fn into_array(self, element: &'static Descriptor, rank: usize) -> Array {
        match self {
            Value::Array(array) | Value::Tuple(array) if array.shape().len() == rank => {
                if slot::same_layout(array.element(), element) {
                    return array;
                }
                Array::from_values(element, array.shape(), array.values())
            }
            Value::Array(array) | Value::Tuple(array) if rank == 1 && holds_rows(element) => {
                Array::from_values(element, &array.shape()[..1], array.rows())
            }
            Value::Array(array)
                if rank > 1
                    && array.shape().len() == 1
                    && array.values().all(|row| row.element_count().is_some()) =>
            {
                stack(
                    element,
                    rank,
                    &array
                        .values()
                        .map(|row| row.into_array(element, rank - 1))
                        .collect::<Vec<_>>(),
                )
            }
            Value::Column(column) if rank == 1 => column_to_array(&column, element),
            _ if rank == 1 => self.unfit("an array"),
            _ => self.unfit(&format!("a matrix of {rank} dimensions")),
        }
    }

    pub fn into_column(self) -> Shared<Column> {
        match self {
            Value::Column(column) => column,
            Value::Handle(ref handle) if let Handle::GroupedColumn(_, column) = &**handle => {
                Shared::new(column.clone())
            }
            Value::Array(array) | Value::Tuple(array) if array.shape().len() == 1 => {
                Shared::new(array_to_column(&array, ""))
            }
            _ => self.unfit("a column"),
        }
    }
}

fn holds_rows(element: &'static Descriptor) -> bool {
    matches!(slot::without_none(element).kind, Kind::Array | Kind::Tuple | Kind::Any)
}

/// The matrix whose rows are these arrays, each of that element type and of one dimension fewer.
pub fn stack(element: &'static Descriptor, rank: usize, rows: &[Array]) -> Array {
    if let Some([first, second]) =
        rows.array_windows().find(|[first, second]| first.shape() != second.shape())
    {
        let (first, second) = (Shape(first.shape()), Shape(second.shape()));
        fail(format_args!(
            "shape mismatch: one row has {first} elements and the next has {second}"
        ));
    }
    let inner = rows.first().map_or(&[0; quintet_abi::MAXIMUM_RANK][..rank - 1], Array::shape);
    let mut matrix = Array::zeroed(element, &[&[rows.len()], inner].concat());
    rows.iter()
        .enumerate()
        .for_each(|(position, row)| matrix.copy_run(position * row.len(), row, 0, row.len()));
    matrix
}

pub fn does_not_fit(number: impl std::fmt::Debug, bits: i64) -> ! {
    fail(format_args!("integer overflow: {number:?} does not fit in {bits} bits"))
}
