//! Element-wise operations on values whose types are known only at run time.

use quintet_abi::{Kind, Notation};
use quintet_table::ColumnType;

use super::{length, quintet_items};
use crate::heap::slot::without_none;
use crate::heap::{ANY, Array, Borrowed, Text};
use crate::library::elements::{like, shape};
use crate::library::operators::fail_operands;
use crate::support::unequal_shapes;
use crate::value::Value;
use crate::value::display::printed;

fn is_sequence(value: &Value) -> bool {
    value.element_count().is_some()
}

/// The operand that gives the result its form: a column, or else the first sequence. It is `None`
/// if the shapes differ, as those of a matrix and of an array of arrays do. They then go row by row.
fn model(operands: &[Value]) -> Option<&Value> {
    let sequences = || operands.iter().filter(|operand| is_sequence(operand));
    let column = sequences().find(|operand| matches!(operand, Value::Column(_)));
    let model = column.or_else(|| sequences().next())?;
    sequences().all(|other| shape(other) == shape(model)).then_some(model)
}

/// One operand as a flat array. A scalar is broadcast to the length of the others.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_spread(
    action: Borrowed<Text>,
    position: i64,
    operands: Borrowed<Array>,
) -> Array {
    let operands: Vec<Value> = operands.values().collect();
    let Some(first) = operands.iter().find(|operand| is_sequence(operand)) else {
        fail_operands(&action, &operands)
    };
    let own = &operands[position as usize];
    let count = model(&operands).and_then(Value::element_count);
    match (is_sequence(own), count) {
        (true, Some(count)) => Array::from_values(&ANY, &[count], own.elements()),
        (true, None) => quintet_items(own, false),
        (false, count) => {
            let count = count.unwrap_or_else(|| length(first));
            Array::from_values(&ANY, &[count], std::iter::repeat_n(own.clone(), count))
        }
    }
}

/// The results for the elements from `quintet_spread`, in the form of the operands.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_gather(results: Borrowed<Array>, operands: Borrowed<Array>) -> Value {
    let mut results = Array::clone(&results);
    match model(&operands.values().collect::<Vec<_>>()) {
        Some(model) => {
            results.reshape(&shape(model));
            like(model, results)
        }
        None => Value::Array(results),
    }
}

/// Whether comparing these is element-wise. An array compared with a scalar is just unequal.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_gives_mask(left: &Value, right: &Value, needs_order: bool) -> bool {
    [left, right].iter().any(|side| matches!(side, Value::Column(_)))
        || needs_order && is_sequence(left) != is_sequence(right)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_has_text(left: &Value, right: &Value) -> bool {
    matches!(left, Value::Text(_)) || matches!(right, Value::Text(_))
}

/// One side is a string or a column of them. Concatenates element-wise if a side holds several
/// strings. Any other value is joined as `print` would show it.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_join_printed(left: &Value, right: &Value, notation: Notation) -> Value {
    let holds_texts = |value: &&Value| match value {
        Value::Column(column) => {
            matches!(column.column_type(), ColumnType::Text | ColumnType::Mixed)
        }
        _ => value.as_array().is_some_and(|array| without_none(array.element()).kind == Kind::Text),
    };
    let Some(texts) = [left, right].into_iter().find(holds_texts) else {
        return Value::Text((printed(left, notation) + &printed(right, notation)).into());
    };
    let sizes = shape(texts);
    if let Some(other) = [left, right].iter().find(|side| is_sequence(side) && shape(side) != sizes)
    {
        unequal_shapes(&sizes, &shape(other));
    }
    let part = |side: &Value, index| match is_sequence(side) {
        true => side.element(index).given().map(|element| printed(element, notation)),
        false => Some(printed(side, notation)),
    };
    let joined =
        (0..texts.elements().len()).map(|index| match (part(left, index), part(right, index)) {
            (Some(left), Some(right)) => Value::Text((left + &right).into()),
            _ => Value::None,
        });
    like(texts, Array::from_values(&ANY, &sizes, joined))
}
