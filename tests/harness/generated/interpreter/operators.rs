//! Arithmetic and comparison, on single values and element by element.

use std::cmp::Ordering;

use super::columns::lift;
use super::value::Value;
use super::{Refusal, Run, require};
use crate::generated::language::Language;

pub fn unary(language: Language, operator: &str, operand: &Value) -> Run<Value> {
    match (operator, operand) {
        (_, Value::None) => Ok(Value::None),
        (_, Value::Array(cells)) => each(cells, |cell| unary(language, operator, cell)),
        (_, Value::Column(_)) => lift(&[operand], |cells| unary(language, operator, &cells[0])),
        ("not", Value::Bool(holds)) => Ok(Value::Bool(!holds)),
        ("-", Value::Int(number)) => Value::checked_int(language, number.checked_neg()),
        ("-", Value::Long(number)) => number.checked_neg().map(Value::Long).ok_or(Refusal),
        ("-", Value::Float(number)) => Value::checked_float(-number.0),
        _ => panic!("`{operator}` does not take {operand:?}"),
    }
}

pub fn binary(language: Language, left: &Value, operator: &str, right: &Value) -> Run<Value> {
    match (left, comparison(operator), right) {
        (Value::Column(_), ..) | (.., Value::Column(_)) => {
            lift(&[left, right], |cells| binary(language, &cells[0], operator, &cells[1]))
        }
        _ if matches!(operator, "and" | "or") => {
            let decisive = Value::Bool(operator == "or");
            let is_left = *left == decisive || *left == Value::None && *right != decisive;
            Ok(if is_left { left } else { right }.clone())
        }
        (Value::Array(_), Some(test), Value::Array(_)) => Ok(Value::Bool(test(order(left, right)))),
        (Value::Array(firsts), None, Value::Array(seconds)) => {
            require(firsts.len() == seconds.len())?;
            let pairs = firsts.iter().zip(seconds);
            let cells = pairs.map(|(first, second)| binary(language, first, operator, second));
            cells.collect::<Run<_>>().map(Value::Array)
        }
        (Value::Array(cells), ..) => each(cells, |cell| binary(language, cell, operator, right)),
        (.., Value::Array(cells)) => each(cells, |cell| binary(language, left, operator, cell)),
        (Value::None, ..) | (.., Value::None) => Ok(Value::None),
        (_, Some(test), _) => Ok(Value::Bool(test(order(left, right)))),
        (Value::Text(first), ..) => Value::checked_text(format!("{first}{}", right.text())),
        (Value::Bool(_), ..) | (.., Value::Bool(_)) => {
            binary(language, &as_number(left), operator, &as_number(right))
        }
        (Value::Int(first) | Value::Long(first), _, Value::Int(second) | Value::Long(second))
            if operator != "/" || !language.divides_to_a_float() =>
        {
            let result = whole(*first, operator, *second);
            match (left, right) {
                (Value::Int(_), Value::Int(_)) => Value::checked_int(language, result),
                _ => result.map(Value::Long).ok_or(Refusal),
            }
        }
        _ => Value::checked_float(match operator {
            "+" => left.float() + right.float(),
            "-" => left.float() - right.float(),
            "*" => left.float() * right.float(),
            "/" => left.float() / right.float(),
            _ => panic!("`{operator}` does not take floats"),
        }),
    }
}

/// A bool is 1 or 0 in DCL, and in any language's sum.
pub fn as_number(value: &Value) -> Value {
    if let Value::Bool(holds) = value { Value::Int(i64::from(*holds)) } else { value.clone() }
}

pub fn order(left: &Value, right: &Value) -> Ordering {
    match (left, right) {
        (Value::Int(first) | Value::Long(first), Value::Int(second) | Value::Long(second)) => {
            first.cmp(second)
        }
        (Value::Bool(_), _) | (_, Value::Bool(_)) => order(&as_number(left), &as_number(right)),
        (Value::Text(first), Value::Text(second)) => first.cmp(second),
        (Value::Array(firsts), Value::Array(seconds))
        | (Value::Record(firsts), Value::Record(seconds)) => {
            let mut orders = firsts.iter().zip(seconds).map(|(first, second)| order(first, second));
            orders.find(|order| order.is_ne()).unwrap_or(firsts.len().cmp(&seconds.len()))
        }
        _ => left.float().partial_cmp(&right.float()).expect("the model's floats are finite"),
    }
}

pub fn each(cells: &[Value], change: impl Fn(&Value) -> Run<Value>) -> Run<Value> {
    cells.iter().map(change).collect::<Run<_>>().map(Value::Array)
}

fn comparison(operator: &str) -> Option<fn(Ordering) -> bool> {
    Some(match operator {
        "==" => Ordering::is_eq,
        "!=" => Ordering::is_ne,
        "<" => Ordering::is_lt,
        "<=" => Ordering::is_le,
        ">" => Ordering::is_gt,
        ">=" => Ordering::is_ge,
        _ => return None,
    })
}

fn whole(left: i64, operator: &str, right: i64) -> Option<i64> {
    match operator {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" | "div" => left.checked_div(right),
        "%" => left.checked_rem(right),
        "^" => left.checked_pow(right.try_into().ok()?),
        _ => panic!("`{operator}` does not take ints"),
    }
}
