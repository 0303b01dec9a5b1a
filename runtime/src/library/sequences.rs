//! Operations on arrays and columns of any element type.

use quintet_table::Values;

use crate::value::Value;

#[unsafe(no_mangle)]
pub extern "C" fn quintet_element_count(values: &Value) -> i64 {
    values.elements().len() as i64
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
