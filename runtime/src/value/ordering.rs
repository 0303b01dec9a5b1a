//! The order that sorting uses. Unlike `<`, it has a place for NaN and none, at any depth.

use std::cmp::Ordering;

use super::Value;
use super::compare::{Incomparable, compare};

/// NaN follows the numbers and none follows everything, in either direction.
pub fn sort_order(left: &Value, right: &Value, descending: bool) -> Result<Ordering, Incomparable> {
    let lateness = |value: &Value| (value.is_none(), value.as_double().is_some_and(f64::is_nan));
    let (left_lateness, right_lateness) = (lateness(left), lateness(right));
    if left_lateness != (false, false) || right_lateness != (false, false) {
        return Ok(left_lateness.cmp(&right_lateness));
    }
    let order = match (left, right) {
        (Value::Record(left), Value::Record(right)) => {
            for (left, right) in left.fields.iter().zip(&right.fields) {
                match left.0.cmp(&right.0) {
                    Ordering::Equal => match sort_order(&left.1, &right.1, descending)? {
                        Ordering::Equal => {}
                        order => return Ok(order),
                    },
                    order => return Ok(order),
                }
            }
            left.fields.len().cmp(&right.fields.len())
        }
        _ if left.element_count().is_some() && right.element_count().is_some() => {
            for (left, right) in left.elements().zip(right.elements()) {
                match sort_order(&left, &right, descending)? {
                    Ordering::Equal => {}
                    order => return Ok(order),
                }
            }
            extent(left).cmp(&extent(right))
        }
        // An int that rounds to a float may still differ from it.
        _ => compare(left, right)?.unwrap_or(Ordering::Equal).then(whole(left).cmp(&whole(right))),
    };
    Ok(if descending { order.reverse() } else { order })
}

fn extent(sequence: &Value) -> (Option<usize>, &[usize]) {
    (sequence.element_count(), sequence.as_array().map_or(&[], |array| &array.shape()[1..]))
}

fn whole(value: &Value) -> Option<i128> {
    match value {
        Value::Long(number) => Some((*number).into()),
        _ => value.as_double().map(|number| number as i128),
    }
}
