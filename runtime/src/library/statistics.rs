//! Statistics of an array or column: find its type once, leave out none, and call the kernel.

use std::borrow::Cow;
use std::cmp::Ordering;

use quintet_abi::Kind;
use quintet_statistics::{self as statistics, Number, Sum};
use quintet_table::{Column, ColumnType, Values};

use crate::heap::{Array, Maybe, Plain};
use crate::process::failure::fail;
use crate::support::whole_sum;
use crate::value::Value;
use crate::value::cells::refuse_text_column;
use crate::value::compare::compare;

/// The values that are not none.
enum Numbers<'a> {
    Int(Cow<'a, [i32]>),
    Long(Cow<'a, [i64]>),
    Float(Cow<'a, [f32]>),
    Double(Cow<'a, [f64]>),
}

macro_rules! on_numbers {
    ($numbers:expr, $slice:ident => $result:expr) => {
        match &$numbers {
            Numbers::Int($slice) => $result,
            Numbers::Long($slice) => $result,
            Numbers::Float($slice) => $result,
            Numbers::Double($slice) => $result,
        }
    };
}

fn present_in_array<T: Plain>(array: &Array) -> Option<Cow<'_, [T]>> {
    let gappy =
        || Some(array.as_slice::<Maybe<T>>()?.iter().filter_map(|cell| cell.get()).collect());
    array.as_slice().map(Cow::Borrowed).or_else(gappy)
}

fn present_in_column<'a, T: Copy>(column: &Column, cells: &'a [T]) -> Cow<'a, [T]> {
    match column.validity() {
        None => Cow::Borrowed(cells),
        Some(validity) => {
            (0..cells.len()).filter(|&row| validity.get(row)).map(|row| cells[row]).collect()
        }
    }
}

/// A bool counts as 0 or 1, so that the sum of a mask is a count and its mean a share.
fn counted(value: Value) -> Value {
    if let Value::Bool(truth) = value { Value::Long(truth.into()) } else { value }
}

fn numbers(values: &Value) -> Numbers<'_> {
    let typed = match values {
        Value::Column(column) => match column.values() {
            Values::Int(cells) => Some(Numbers::Long(present_in_column(column, cells))),
            Values::Float(cells) => Some(Numbers::Double(present_in_column(column, cells))),
            Values::Text(_) => fail(column.not_numbers()),
            Values::Bool(_) | Values::Mixed(_) => None,
        },
        _ => values.as_array().and_then(|array| {
            (present_in_array(array).map(Numbers::Double))
                .or_else(|| present_in_array(array).map(Numbers::Long))
                .or_else(|| present_in_array(array).map(Numbers::Int))
                .or_else(|| present_in_array(array).map(Numbers::Float))
        }),
    };
    typed.unwrap_or_else(|| {
        let present = values.elements().filter(|value| !value.is_none()).map(counted);
        if present.clone().all(|value| matches!(value, Value::Long(_))) {
            Numbers::Long(present.map(|value| value.to_long()).collect())
        } else {
            Numbers::Double(present.map(|value| value.to_double()).collect())
        }
    })
}

/// The values that are not none, as doubles.
pub(super) fn doubles(values: &Value) -> Cow<'_, [f64]> {
    match numbers(values) {
        Numbers::Int(slice) => slice.iter().map(|&number| f64::from(number)).collect(),
        Numbers::Long(slice) => slice.iter().map(|&number| number as f64).collect(),
        Numbers::Float(slice) => slice.iter().map(|&number| f64::from(number)).collect(),
        Numbers::Double(slice) => slice,
    }
}

/// Whether the values have only an order, as text has, or may be of mixed types.
fn needs_comparing(values: &Value) -> bool {
    match values {
        Value::Column(column) => {
            matches!(column.column_type(), ColumnType::Text | ColumnType::Bool | ColumnType::Mixed)
        }
        _ => values
            .elements()
            .find(|value| !value.is_none())
            .is_some_and(|value| value.as_double().is_none()),
    }
}

fn order(left: &Value, right: &Value) -> Ordering {
    match compare(left, right) {
        Ok(order) => order.unwrap_or(Ordering::Equal),
        Err(unlike) => unlike.refuse(),
    }
}

/// The position, counting none, of the first smallest or largest value.
fn extreme(values: &Value, wanted: Ordering) -> Option<usize> {
    let present = values.elements().enumerate().filter(|(_, value)| !value.is_none());
    if needs_comparing(values) {
        let better = |best: (usize, Value), next: (usize, Value)| {
            if order(&next.1, &best.1) == wanted { next } else { best }
        };
        return present.reduce(better).map(|(position, _)| position);
    }
    let (found, count) = on_numbers!(numbers(values), slice => match wanted {
        Ordering::Less => (statistics::argmin(slice)?, slice.len()),
        _ => (statistics::argmax(slice)?, slice.len()),
    });
    if Some(count) == values.element_count() {
        return Some(found);
    }
    present.map(|(position, _)| position).nth(found)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_count(values: &Value) -> i64 {
    match values {
        Value::Column(column) => (column.len() - column.none_count()) as i64,
        Value::Array(array) | Value::Tuple(array)
            if !matches!(array.element().kind, Kind::Optional | Kind::Any) =>
        {
            array.len() as i64
        }
        _ => values.elements().filter(|value| !value.is_none()).count() as i64,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_sum(values: &Value) -> Value {
    if let Some(sum) = sum_with_gaps(values) {
        return sum.total().into();
    }
    match numbers(values) {
        Numbers::Int(slice) => whole_sum(statistics::sum_integers(&slice)),
        Numbers::Long(slice) => whole_sum(statistics::sum_integers(&slice)),
        Numbers::Float(slice) => statistics::sum(&slice).into(),
        Numbers::Double(slice) => statistics::sum(&slice).into(),
    }
}

/// Of floats that may be none. Each of those adds zero in its place, as it does in a fused sum.
fn sum_with_gaps(values: &Value) -> Option<Sum> {
    fn in_array<T: Plain + Number>(values: &Value) -> Option<Sum> {
        let cells = values.as_array()?.as_slice::<Maybe<T>>()?.iter();
        Some(Sum::of(&cells.map(|cell| cell.get().unwrap_or_default()).collect::<Vec<_>>()))
    }
    match values {
        Value::Column(column) if let Values::Float(cells) = column.values() => Some(Sum::of(cells)),
        _ => in_array::<f64>(values).or_else(|| in_array::<f32>(values)),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_sum_long(values: &Value) -> i64 {
    // A column with nothing in it may be of any type.
    if quintet_count(values) == 0 { 0 } else { quintet_sum(values).to_long() }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_sum_double(values: &Value) -> f64 {
    quintet_sum(values).to_double()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_mean(values: &Value) -> Value {
    match sum_with_gaps(values) {
        Some(sum) => sum.mean(quintet_count(values) as usize).into(),
        None => on_numbers!(numbers(values), slice => statistics::mean(slice).into()),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_median(values: &Value) -> Value {
    on_numbers!(numbers(values), slice => statistics::median(slice).into())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_variance(values: &Value) -> Value {
    on_numbers!(numbers(values), slice => statistics::variance(slice).into())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_stddev(values: &Value) -> Value {
    on_numbers!(numbers(values), slice => statistics::stddev(slice).into())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_quantile(values: &Value, share: f64) -> Value {
    if !(0.0..=1.0).contains(&share) {
        fail(statistics::bad_quantile(share));
    }
    on_numbers!(numbers(values), slice => statistics::quantile(slice, share).into())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_mode(values: &Value) -> Value {
    if !needs_comparing(values) {
        return on_numbers!(numbers(values), slice => statistics::mode(slice).into());
    }
    let mut present: Vec<Value> = values.elements().filter(|value| !value.is_none()).collect();
    present.sort_by(order);
    // Of equally long runs the last is kept, which backwards is the smallest value's.
    let runs = present.chunk_by(|left, right| order(left, right).is_eq()).rev();
    runs.max_by_key(|run| run.len()).map(|run| run[0].clone()).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_min(values: &Value) -> Value {
    extreme(values, Ordering::Less).map(|position| values.element(position)).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_max(values: &Value) -> Value {
    extreme(values, Ordering::Greater).map(|position| values.element(position)).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_argmin(values: &Value) -> Value {
    extreme(values, Ordering::Less).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_argmax(values: &Value) -> Value {
    extreme(values, Ordering::Greater).into()
}

/// The pairs in which neither value is none.
pub(super) fn pairs(left: &Value, right: &Value) -> (Vec<f64>, Vec<f64>) {
    refuse_text_column(left);
    refuse_text_column(right);
    let (left, right) = (left.elements(), right.elements());
    if left.len() != right.len() {
        crate::support::unequal_shapes(&[left.len()], &[right.len()]);
    }
    let complete = left.zip(right).filter(|(left, right)| !left.is_none() && !right.is_none());
    complete.map(|(left, right)| (counted(left).to_double(), counted(right).to_double())).unzip()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_covariance(left: &Value, right: &Value) -> Value {
    let (left, right) = pairs(left, right);
    statistics::covariance(&left, &right).into()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_correlation(left: &Value, right: &Value) -> Value {
    let (left, right) = pairs(left, right);
    statistics::correlation(&left, &right).into()
}
