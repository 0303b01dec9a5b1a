//! DCL's booleans, which are the ints 1 and 0, in values whose types are known only at run time.

use quintet_table::{Column, ColumnType, Values};

use crate::heap::{ANY, Array, ColumnArgument, Shared};
use crate::library::elements::like;
use crate::value::Value;

/// The value with bools in place of its ints, or the reverse, at any depth.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_convert_truths(value: &Value, to_bools: bool) -> Value {
    let converted = |part: Value| quintet_convert_truths(&part, to_bools);
    match value {
        Value::Long(number) if to_bools => Value::Bool(*number != 0),
        Value::Bool(truth) if !to_bools => Value::Long((*truth).into()),
        Value::Array(array) | Value::Tuple(array) => {
            like(value, Array::from_values(&ANY, array.shape(), array.values().map(converted)))
        }
        Value::Column(column) => {
            let cells = value.elements().map(converted).map(|cell| cell.given().cloned());
            Value::Column(Shared::new(match column.values() {
                Values::Int(_) if to_bools => {
                    Column::from_bools(column.name(), cells.map(|cell| Some(cell?.to_bool())))
                }
                Values::Bool(_) if !to_bools => {
                    Column::from_ints(column.name(), cells.map(|cell| Some(cell?.to_long())))
                }
                Values::Mixed(_) => {
                    let cells = value.elements().map(converted);
                    return like(value, Array::from_values(&ANY, &[column.len()], cells));
                }
                _ => return value.clone(),
            }))
        }
        _ => value.clone(),
    }
}

/// Converts booleans to the form that the column holds, bools or ints, before they are stored in it.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_truths_like(model: ColumnArgument, cells: &Value) -> Value {
    quintet_convert_truths(cells, model.column_type() == ColumnType::Bool)
}
