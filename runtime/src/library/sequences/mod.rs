//! Counting, moving and joining the elements of arrays and columns of any element type.

mod cumulative;
mod membership;
mod selection;
mod sorting;

use quintet_table::{Column, Values};

use super::elements::{arrays_of, common_element, length, like, take, truths, with_rows};
use super::rounding::note_rounded_values;
use crate::heap::{Array, Borrowed, ColumnArgument, Shape, Shared};
use crate::process::failure::fail;
use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn quintet_count_untrue(mask: &Value) -> i64 {
    mask.elements().len() as i64 - quintet_count_true(mask)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_count_true(mask: &Value) -> i64 {
    // A cell that is none holds false.
    let plain = match mask {
        Value::Column(column) => match column.values() {
            Values::Bool(cells) => Some(cells.as_slice()),
            _ => None,
        },
        _ => mask.as_array().and_then(|array| array.as_slice::<bool>()),
    };
    let count = match plain {
        Some(truths) => truths.iter().filter(|&&truth| truth).count(),
        None => mask.elements().filter(|value| !value.is_none() && value.to_bool()).count(),
    };
    count as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_is_sequence(value: &Value) -> bool {
    value.element_count().is_some()
}

/// The parts have one element type.
fn concatenated(parts: &[Array]) -> Array {
    let first = &parts[0];
    if let Some(other) = parts.iter().find(|part| part.shape()[1..] != first.shape()[1..]) {
        let (first, other) = (Shape(first.shape()), Shape(other.shape()));
        fail(format_args!("shape mismatch: `concat` cannot put {other} under {first}"));
    }
    let rows = parts.iter().map(|part| part.shape()[0]).sum();
    let mut whole = Array::zeroed(first.element(), &with_rows(first, rows));
    let mut end = 0;
    for part in parts {
        whole.copy_run(end, part, 0, part.len());
        end += part.len();
    }
    whole
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_concat_arrays(first: Borrowed<Array>, rest: Borrowed<Array>) -> Array {
    concatenated(&std::iter::once(Array::clone(&first)).chain(arrays_of(&rest)).collect::<Vec<_>>())
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_concat_columns(
    first: ColumnArgument,
    rest: Borrowed<Array>,
) -> Shared<Column> {
    let parts: Vec<Value> =
        std::iter::once(Value::Column(Shared::clone(&first))).chain(rest.values()).collect();
    let element = common_element(&parts);
    let arrays: Vec<Array> = parts.iter().map(|part| part.clone().into_array(element, 1)).collect();
    let whole = like(&parts[0], concatenated(&arrays));
    note_rounded_values(&whole, &parts);
    whole.into_column()
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_reverse(sequence: &Value) -> Value {
    match sequence {
        Value::Text(text) => Value::Text(text.chars().rev().collect::<String>().into()),
        _ => take(sequence, &(0..length(sequence)).rev().collect::<Vec<_>>()),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_filter(sequence: &Value, mask: &Value) -> Value {
    let truths = truths(mask, &[length(sequence)]);
    // Writing every position and keeping some has no branch to mispredict.
    let mut positions = vec![0; truths.iter().filter(|&&truth| truth).count() + 1];
    let mut count = 0;
    for (position, &truth) in truths.iter().enumerate() {
        positions[count] = position;
        count += usize::from(truth);
    }
    take(sequence, &positions[..count])
}

/// The elements may be none, which is what zero bytes are.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_lag_array(array: Borrowed<Array>, places: i64) -> Array {
    let gap = (places.unsigned_abs() as usize).min(array.shape()[0]) * array.row_width();
    let (to, from) = if places < 0 { (0, gap) } else { (gap, 0) };
    let mut moved = Array::zeroed(array.element(), array.shape());
    moved.copy_run(to, &array, from, array.len() - gap);
    moved
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_lag_column(column: ColumnArgument, places: i64) -> Shared<Column> {
    // A row before the first wraps round to one past the end, which is none.
    let rows: Vec<usize> = (0..column.len()).map(|row| row.wrapping_sub(places as usize)).collect();
    Shared::new(column.take(&rows))
}
