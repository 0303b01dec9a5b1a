//! Running totals and rolling statistics.

use quintet_statistics as statistics;

use crate::heap::{Array, Maybe, Plain};
use crate::library::elements::{Cells, Elements, like};
use crate::process::failure::fail;
use crate::value::Value;

enum Numbers<'a> {
    Longs(Cells<'a, i64>),
    Doubles(Cells<'a, f64>),
}

/// A bool counts as 0 or 1, as it does in the statistics.
fn numbers(sequence: &Value) -> Numbers<'_> {
    if sequence.as_array().is_some_and(|array| array.shape().len() > 1) {
        sequence.unfit("an array or a column");
    }
    match (Elements::flattened(sequence), sequence) {
        (Elements::Longs(cells), _) => Numbers::Longs(cells),
        (Elements::Doubles(cells), _) => Numbers::Doubles(cells),
        (Elements::Bools(cells), _) => Numbers::Longs(cells.map(i64::from)),
        (Elements::Texts(_), Value::Column(column)) => fail(column.not_numbers()),
        _ => {
            let cells = sequence.elements().map(|value| (!value.is_none()).then_some(value));
            if cells.clone().flatten().all(|value| matches!(value, Value::Long(_))) {
                Numbers::Longs(cells.map(|cell| Some(cell?.to_long())).collect())
            } else {
                Numbers::Doubles(cells.map(|cell| Some(cell?.to_double())).collect())
            }
        }
    }
}

/// The totals, with none wherever the cells have it.
fn with_missing<T: Plain>(cells: &Cells<T>, totals: impl Iterator<Item = T>) -> Array {
    let shape = [cells.values.len()];
    let Some(present) = &cells.present else { return Array::from_plain(&shape, totals) };
    let totals = totals.zip(present).map(|(total, present)| Maybe::from(present.then_some(total)));
    Array::from_plain(&shape, totals)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_cumsum(sequence: &Value) -> Value {
    let totals = match numbers(sequence) {
        Numbers::Doubles(cells) => with_missing(&cells, statistics::running_totals(&cells.values)),
        Numbers::Longs(cells) => {
            let mut total = 0i64;
            let add = |&number: &i64| {
                let before = total;
                total = before.checked_add(number).unwrap_or_else(move || {
                    fail(format_args!(
                        "integer overflow: {before} + {number} in `cumsum` does not fit in 64 bits"
                    ))
                });
                total
            };
            with_missing(&cells, cells.values.iter().map(add))
        }
    };
    like(sequence, totals)
}

fn rolling(sequence: &Value, width: i64, kernel: fn(&[f64], usize) -> Vec<f64>) -> Value {
    let Ok(width @ 1..) = usize::try_from(width) else {
        fail(format_args!("a rolling window must hold at least 1 value, not {width}"))
    };
    let cells = match numbers(sequence) {
        Numbers::Longs(cells) => cells.map(|number| number as f64),
        Numbers::Doubles(cells) => cells,
    };
    let results = kernel(&cells.values, width);
    let mut unbroken = 0;
    let result = |end: usize| {
        unbroken = if cells.get(end).is_some() { unbroken + 1 } else { 0 };
        Maybe::from(if unbroken < width { None } else { results.get(end + 1 - width).copied() })
    };
    let length = cells.values.len();
    like(sequence, Array::from_plain(&[length], (0..length).map(result)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_rolling_mean(sequence: &Value, width: i64) -> Value {
    rolling(sequence, width, statistics::rolling_mean)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_rolling_stddev(sequence: &Value, width: i64) -> Value {
    rolling(sequence, width, statistics::rolling_stddev)
}
