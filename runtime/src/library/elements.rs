//! What the sequence functions share: reading a sequence by its type, and making one like it.

use std::borrow::Cow;

use quintet_abi::{Descriptor, Kind};
use quintet_table::{Cell, Column, Values};

use crate::heap::slot::without_none;
use crate::heap::{ANY, Array, Maybe, Plain, Shared};
use crate::support::unequal_shapes;
use crate::value::Value;
use crate::value::cells::array_to_column;
use crate::value::hashing::Key;

/// Runs the statements with `$plain` naming each type whose arrays can be seen as slices.
macro_rules! for_plain_types {
    ($plain:ident => $body:block) => {
        for_plain_types!($plain => $body, f64, i64, i32, f32, bool)
    };
    ($plain:ident => $body:block, $($type_:ty),*) => {{$(
        { type $plain = $type_; $body }
        { type $plain = $crate::heap::Maybe<$type_>; $body }
    )*}};
}
pub(super) use for_plain_types;

/// Numbers or bools, of which those that are none hold zero.
pub struct Cells<'a, T: Clone> {
    pub values: Cow<'a, [T]>,
    /// `None` where the sequence cannot hold none.
    pub present: Option<Vec<bool>>,
}

impl<'a, T: Plain> Cells<'a, T> {
    fn of_array(array: &'a Array) -> Option<Self> {
        if let Some(values) = array.as_slice() {
            return Some(Self { values: values.into(), present: None });
        }
        Some(array.as_slice::<Maybe<T>>()?.iter().map(|cell| cell.get()).collect())
    }

    fn of_column(column: &Column, values: &'a [T]) -> Self {
        let rows = 0..values.len();
        let present = column.validity().map(|validity| rows.map(|row| validity.get(row)).collect());
        Self { values: values.into(), present }
    }

    pub fn map<U: Plain>(self, convert: impl Fn(T) -> U) -> Cells<'a, U> {
        Cells { values: self.values.iter().map(|&x| convert(x)).collect(), present: self.present }
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<T> {
        self.present.as_ref().is_none_or(|present| present[index]).then(|| self.values[index])
    }
}

impl<T: Plain> FromIterator<Option<T>> for Cells<'_, T> {
    fn from_iter<I: IntoIterator<Item = Option<T>>>(cells: I) -> Self {
        let (values, present): (Vec<T>, Vec<bool>) =
            cells.into_iter().map(|cell| (cell.unwrap_or_default(), cell.is_some())).unzip();
        Self { values: values.into(), present: Some(present) }
    }
}

/// A sequence matched to its element type, so that loops need no test of it. The elements of a matrix are its rows.
pub enum Elements<'a> {
    Longs(Cells<'a, i64>),
    Doubles(Cells<'a, f64>),
    Bools(Cells<'a, bool>),
    Texts(Vec<Option<&'a str>>),
    Tagged(Vec<Value>),
}

impl<'a> Elements<'a> {
    pub fn of(sequence: &'a Value) -> Self {
        match sequence.as_array() {
            Some(array) if array.shape().len() > 1 => Self::Tagged(array.rows().collect()),
            _ => Self::flattened(sequence),
        }
    }

    /// As `of`, except that a matrix gives its cells, row by row.
    pub fn flattened(sequence: &'a Value) -> Self {
        let typed = match sequence {
            Value::Column(column) => Self::of_column(column),
            _ => sequence.as_array().and_then(Self::of_array),
        };
        typed.unwrap_or_else(|| Self::Tagged(sequence.elements().collect()))
    }

    fn of_column(column: &'a Column) -> Option<Self> {
        let text = |cell| if let Cell::Text(text) = cell { Some(text) } else { None };
        match column.values() {
            Values::Int(values) => Some(Self::Longs(Cells::of_column(column, values))),
            Values::Float(values) => Some(Self::Doubles(Cells::of_column(column, values))),
            Values::Bool(values) => Some(Self::Bools(Cells::of_column(column, values))),
            other => matches!(other, Values::Text(_))
                .then(|| Self::Texts(column.cells().map(text).collect())),
        }
    }

    fn of_array(array: &'a Array) -> Option<Self> {
        (Cells::of_array(array).map(Self::Doubles))
            .or_else(|| Cells::of_array(array).map(Self::Longs))
            .or_else(|| Cells::of_array(array).map(Self::Bools))
            .or_else(|| Some(Self::Longs(Cells::<i32>::of_array(array)?.map(i64::from))))
            .or_else(|| Some(Self::Doubles(Cells::<f32>::of_array(array)?.map(f64::from))))
    }

    #[inline]
    pub fn key(&self, index: usize) -> Key<'_> {
        match self {
            Self::Longs(cells) => cells.get(index).map_or(Key::None, Key::Whole),
            Self::Doubles(cells) => cells.get(index).map_or(Key::None, Key::from),
            Self::Bools(cells) => cells.get(index).map_or(Key::None, Key::Bool),
            Self::Texts(texts) => texts[index].map_or(Key::None, Key::from),
            Self::Tagged(values) => Key::from(&values[index]),
        }
    }
}

/// The elements of an array of arrays, which is how a list of array arguments arrives.
pub fn arrays_of(parts: &Array) -> Vec<Array> {
    parts.values().filter_map(|part| part.as_array().cloned()).collect()
}

/// The array's shape with another number of rows.
pub fn with_rows(array: &Array, rows: usize) -> Vec<usize> {
    [&[rows], &array.shape()[1..]].concat()
}

pub fn shape(sequence: &Value) -> Vec<usize> {
    sequence
        .as_array()
        .map_or_else(|| vec![sequence.elements().len()], |array| array.shape().into())
}

/// The number of elements, which for a matrix are rows.
pub fn length(sequence: &Value) -> usize {
    sequence.as_array().map_or_else(|| sequence.elements().len(), |array| array.shape()[0])
}

/// The array as a tuple or a column, if the model is one.
pub fn like(model: &Value, array: Array) -> Value {
    match model {
        Value::Column(column) => Value::Column(Shared::new(array_to_column(&array, column.name()))),
        Value::Tuple(_) => Value::Tuple(array),
        _ => Value::Array(array),
    }
}

/// The elements at these positions.
pub fn take(sequence: &Value, positions: &[usize]) -> Value {
    if let Value::Column(column) = sequence {
        return Value::Column(Shared::new(column.take(positions)));
    }
    let array = sequence.as_array().unwrap_or_else(|| sequence.unfit("an array or a column"));
    let (shape, width) = (with_rows(array, positions.len()), array.row_width());
    if width == 1 {
        for_plain_types!(Element => {
            if let Some(elements) = array.as_slice::<Element>() {
                let taken = positions.iter().map(|&position| elements[position]);
                return like(sequence, Array::from_plain(&shape, taken));
            }
        });
    }
    let mut taken = Array::zeroed(array.element(), &shape);
    for (to, from) in positions.iter().enumerate() {
        taken.copy_run(to * width, array, from * width, width);
    }
    like(sequence, taken)
}

/// A mask as bools, with none as false. It must have this shape.
pub fn truths<'a>(mask: &'a Value, wanted: &[usize]) -> Cow<'a, [bool]> {
    if mask.element_count().is_none() {
        mask.unfit("a mask, with a bool for each element");
    }
    if shape(mask) != wanted {
        unequal_shapes(wanted, &shape(mask));
    }
    match Elements::flattened(mask) {
        Elements::Bools(cells) => cells.values,
        _ => mask.elements().map(|value| !value.is_none() && value.to_bool()).collect(),
    }
}

/// An element type that holds none and all of these values, or their elements if they have any.
pub fn common_element(operands: &[Value]) -> &'static Descriptor {
    let mut common = Kind::None;
    for operand in operands {
        common = match (common, element_kind(operand)) {
            (kind, Kind::None) | (Kind::None, kind) => kind,
            (left, right) if left == right => left,
            (Kind::Long | Kind::Double, Kind::Long | Kind::Double) => Kind::Double,
            _ => Kind::Any,
        };
    }
    match common {
        Kind::Long => Maybe::<i64>::DESCRIPTOR,
        Kind::Double => Maybe::<f64>::DESCRIPTOR,
        Kind::Bool => Maybe::<bool>::DESCRIPTOR,
        _ => &ANY,
    }
}

fn element_kind(operand: &Value) -> Kind {
    match operand {
        Value::None => Kind::None,
        Value::Bool(_) => Kind::Bool,
        Value::Long(_) => Kind::Long,
        Value::Float(_) | Value::Double(_) => Kind::Double,
        Value::Column(column) => match column.values() {
            Values::Int(_) => Kind::Long,
            Values::Float(_) => Kind::Double,
            Values::Bool(_) => Kind::Bool,
            _ => Kind::Any,
        },
        Value::Array(array) | Value::Tuple(array) => match without_none(array.element()).kind {
            Kind::Int => Kind::Long,
            Kind::Float => Kind::Double,
            kind => kind,
        },
        _ => Kind::Any,
    }
}
