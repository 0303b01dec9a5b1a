//! Comparing whole values: lexicographic, with none equal to none and after everything else.

use std::cmp::Ordering;
use std::ops::Range;

use super::Value;
use crate::heap::Shared;
use crate::process::failure::fail;

/// Two values that have no common order, such as a number and a string.
pub struct Incomparable(Value, Value);

impl Incomparable {
    /// Stops the program with an error that names both.
    pub fn refuse(self) -> ! {
        fail(format_args!("cannot order {} and {}", self.0.describe(), self.1.describe()))
    }
}

/// `None` where a NaN decides the result.
pub type Comparison = Result<Option<Ordering>, Incomparable>;

const EQUAL: Option<Ordering> = Some(Ordering::Equal);

pub fn compare(left: &Value, right: &Value) -> Comparison {
    Ok(match (left, right) {
        (Value::None, _) | (_, Value::None) => Some(left.is_none().cmp(&right.is_none())),
        (Value::Bool(left), Value::Bool(right)) => Some(left.cmp(right)),
        (Value::Long(left), Value::Long(right)) => Some(left.cmp(right)),
        (Value::Text(left), Value::Text(right)) => Some(str::cmp(left, right)),
        (Value::Char(_) | Value::Text(_), Value::Char(_) | Value::Text(_)) => {
            Some(str::cmp(&left.clone().into_text(), &right.clone().into_text()))
        }
        (Value::Map(left), Value::Map(right)) => {
            // Maps have no order, and the order of insertion does not make them differ.
            let is_in_right = |(key, value)| {
                right.position(key).is_some()
                    && matches!(compare(value, right.entry(key).1), Ok(EQUAL))
            };
            (left.len() == right.len() && left.entries().all(is_in_right))
                .then_some(Ordering::Equal)
        }
        (Value::Record(left), Value::Record(right))
            if left.name.is_empty() || right.name.is_empty() || left.name == right.name =>
        {
            return in_order(&left.fields, &right.fields, |left, right| {
                match left.0.cmp(&right.0) {
                    Ordering::Equal => compare(&left.1, &right.1),
                    order => Ok(Some(order)),
                }
            });
        }
        (Value::Table(left), Value::Table(right)) => return compare_tables(left, right),
        _ => match (left.as_double(), right.as_double(), shape(left), shape(right)) {
            (Some(left), Some(right), ..) => left.partial_cmp(&right),
            (.., Some(left_shape), Some(right_shape)) if left_shape.len() == right_shape.len() => {
                return compare_blocks((left, &left_shape, 0), (right, &right_shape, 0));
            }
            (.., Some(_), Some(_))
                if let (Some(left), Some(right)) = (left.as_array(), right.as_array()) =>
            {
                // One is a matrix, and the other may be an array of arrays.
                return in_order(left.rows(), right.rows(), |left, right| compare(&left, &right));
            }
            _ => return Err(Incomparable(left.clone(), right.clone())),
        },
    })
}

fn shape(value: &Value) -> Option<Vec<usize>> {
    match value.as_array() {
        Some(array) => Some(array.shape().to_vec()),
        None => value.element_count().map(|count| vec![count]),
    }
}

fn in_order<T>(
    left: impl IntoIterator<Item = T>,
    right: impl IntoIterator<Item = T>,
    compare_items: impl Fn(T, T) -> Comparison,
) -> Comparison {
    let (mut left, mut right) = (left.into_iter(), right.into_iter());
    loop {
        match (left.next(), right.next()) {
            (Some(left), Some(right)) => match compare_items(left, right)? {
                EQUAL => {}
                order => return Ok(order),
            },
            (left, right) => return Ok(Some(left.is_some().cmp(&right.is_some()))),
        }
    }
}

/// A sub-array: the whole array, the sub-array's shape, and its index among those of that shape.
type Block<'a> = (&'a Value, &'a [usize], usize);

fn compare_blocks(left: Block, right: Block) -> Comparison {
    if left.1.is_empty() {
        return compare(&left.0.element(left.2), &right.0.element(right.2));
    }
    let parts =
        |(_, shape, number): Block| -> Range<usize> { number * shape[0]..(number + 1) * shape[0] };
    in_order(parts(left), parts(right), |left_part, right_part| {
        compare_blocks((left.0, &left.1[1..], left_part), (right.0, &right.1[1..], right_part))
    })
}

fn compare_tables(left: &quintet_table::Table, right: &quintet_table::Table) -> Comparison {
    let names = in_order(left.columns(), right.columns(), |left, right| {
        Ok(Some(left.name().cmp(right.name())))
    })?;
    if names != EQUAL {
        return Ok(names);
    }
    in_order(0..left.rows(), 0..right.rows(), |row, _| {
        in_order(left.columns(), right.columns(), |left, right| {
            compare(&left.cell(row).into(), &right.cell(row).into())
        })
    })
}

/// Whether two values have the same bits throughout, so that NaN is itself and 0.0 is not -0.0.
pub fn identical(left: &Value, right: &Value) -> bool {
    let all = |left: &Value, right: &Value| {
        left.element_count() == right.element_count()
            && left.elements().zip(right.elements()).all(|(left, right)| identical(&left, &right))
    };
    match (left, right) {
        _ if std::mem::discriminant(left) != std::mem::discriminant(right) => false,
        (Value::Float(left), Value::Float(right)) => left.to_bits() == right.to_bits(),
        (Value::Double(left), Value::Double(right)) => left.to_bits() == right.to_bits(),
        (Value::Array(_) | Value::Tuple(_) | Value::Column(_), _) => {
            shape(left) == shape(right) && all(left, right)
        }
        (Value::Record(left), Value::Record(right)) => {
            left.fields.len() == right.fields.len()
                && left
                    .fields
                    .iter()
                    .zip(&right.fields)
                    .all(|(left, right)| left.0 == right.0 && identical(&left.1, &right.1))
        }
        (Value::Map(left), Value::Map(right)) => {
            left.len() == right.len()
                && left
                    .entries()
                    .zip(right.entries())
                    .all(|(left, right)| identical(left.0, right.0) && identical(left.1, right.1))
        }
        (Value::Table(left), Value::Table(right)) => {
            let whole = |column: &quintet_table::Column| Value::Column(Shared::new(column.clone()));
            let (left, right) = (left.columns(), right.columns());
            left.len() == right.len()
                && left.iter().zip(right).all(|(left, right)| {
                    left.name() == right.name() && all(&whole(left), &whole(right))
                })
        }
        _ => matches!(compare(left, right), Ok(EQUAL)),
    }
}
