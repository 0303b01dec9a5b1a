//! The library functions that generated programs call.

use super::operators::{binary, each, order, unary};
use super::relations::{self, Options};
use super::value::Value;
use super::{Run, columns, require};
use crate::generated::language::Language;
use crate::generated::model::Step;

pub fn call_with_options(
    language: Language,
    function: &str,
    arguments: &[Value],
    options: &Options,
) -> Run<Value> {
    match (function, arguments) {
        ("table" | "tbl" | "fld", _) => relations::make(function, arguments, options),
        (_, [Value::Table(table), rest @ ..]) => relations::call(function, table, rest, options),
        (_, [Value::Column(column), rest @ ..]) => columns::call(language, function, column, rest),
        (_, [Value::Groups(groups)]) => groups.call(function, options),
        (_, [Value::Grouped(column)]) => column.statistic(function),
        _ => call(language, function, arguments),
    }
}

pub fn call(language: Language, function: &str, arguments: &[Value]) -> Run<Value> {
    let length = |length: usize| Ok(Value::Int(length as i64));
    let is_element_wise = matches!(
        function,
        "abs" | "sqrt" | "floor" | "ceil" | "int" | "float" | "double" | "upper" | "div"
    );
    match (function, arguments) {
        (_, [Value::None, ..] | [_, Value::None]) if is_element_wise => Ok(Value::None),
        (_, [Value::Array(cells), rest @ ..]) if is_element_wise => each(cells, |cell| {
            call(language, function, &[std::slice::from_ref(cell), rest].concat())
        }),
        ("len", [Value::Text(text)]) => length(text.chars().count()),
        ("len", [Value::Map(entries)]) => length(entries.len()),
        ("len" | "rows", [Value::Array(cells)]) => length(cells.len()),
        ("cols", [Value::Array(rows)]) => length(rows[0].elements().len()),
        ("abs", [number]) if number.float().is_sign_negative() => unary(language, "-", number),
        ("floor", [Value::Float(number)]) => Value::checked_float(number.0.floor()),
        ("ceil", [Value::Float(number)]) => Value::checked_float(number.0.ceil()),
        ("abs" | "floor" | "ceil", [number]) => Ok(number.clone()),
        ("div", [dividend, divisor]) => binary(language, dividend, "div", divisor),
        ("sqrt", [number]) => Value::checked_float(number.float().sqrt()),
        ("float" | "double", [number]) => Value::checked_float(number.float()),
        ("int", [Value::Int(number) | Value::Long(number)]) => {
            Value::checked_int(language, Some(*number))
        }
        ("int", [number]) => {
            let round = if language == Language::Dave { f64::floor } else { f64::trunc };
            let whole = round(number.float());
            Value::checked_int(language, (whole.abs() < 1e18).then_some(whole as i64))
        }
        ("str", [value]) => Value::checked_text(value.printed(language, "")),
        ("upper", [Value::Text(text)]) => Value::checked_text(text.to_uppercase()),
        ("reverse", [Value::Text(text)]) => Ok(Value::Text(text.chars().rev().collect())),
        ("min", [_, _]) => Ok(extreme(arguments, false)),
        ("max", [_, _]) => Ok(extreme(arguments, true)),
        ("fill_none", [Value::None, filler]) => Ok(filler.clone()),
        ("fill_none", [Value::Array(cells), filler]) => {
            let filled = |cell| if cell == &Value::None { filler } else { cell };
            Ok(Value::Array(cells.iter().map(filled).cloned().collect()))
        }
        ("fill_none", [value, _]) => Ok(value.clone()),
        ("range", [Value::Int(start), Value::Int(end)]) => {
            Value::checked_array((*start..*end).take(1000).map(Value::Int).collect())
        }
        (_, [Value::Map(entries), rest @ ..]) => on_map(function, entries, rest),
        (_, [whole, rest @ ..]) => on_array(language, function, whole, rest),
        _ => panic!("`{function}` takes arguments"),
    }
}

fn on_map(function: &str, entries: &[(String, Value)], rest: &[Value]) -> Run<Value> {
    let (keys, values): (Vec<_>, Vec<_>) =
        entries.iter().map(|(key, value)| (Value::Text(key.clone()), value.clone())).unzip();
    match (function, rest) {
        ("keys", []) => Ok(Value::Array(keys)),
        ("values", []) => Ok(Value::Array(values)),
        ("has", [key]) => Ok(Value::Bool(keys.contains(key))),
        ("remove", [key]) => {
            require(keys.contains(key))?;
            Ok(Value::Map(entries.iter().filter(|entry| entry.0 != key.text()).cloned().collect()))
        }
        _ => panic!("`{function}` does not take a map"),
    }
}

fn on_array(language: Language, function: &str, whole: &Value, rest: &[Value]) -> Run<Value> {
    let mut cells = whole.elements().to_vec();
    let mut present = whole.flattened();
    present.retain(|cell| *cell != Value::None);
    match (function, rest) {
        ("sum", []) => return sum(language, &present),
        ("count", []) => return Ok(Value::Int(present.len() as i64)),
        ("min" | "max", []) => return Ok(extreme(&present, function == "max")),
        ("any", []) => return Ok(Value::Bool(present.contains(&Value::Bool(true)))),
        ("all", []) => return Ok(Value::Bool(!present.contains(&Value::Bool(false)))),
        ("join", [separator]) => {
            let texts: Vec<_> = cells.iter().map(Value::text).collect();
            return Value::checked_text(texts.join(separator.text()));
        }
        ("append", [cell]) => cells.push(cell.clone()),
        ("concat", [other]) => cells.extend_from_slice(other.elements()),
        ("reverse", []) => cells.reverse(),
        ("sort", []) => cells.sort_by(order),
        ("transpose", []) => cells = columns(whole)?,
        ("matmul", [other]) => {
            let columns = columns(other)?;
            let dot = |row: &Value, column: &Value| {
                sum(language, binary(language, row, "*", column)?.elements())
            };
            for row in &mut cells {
                *row = Value::Array(
                    columns.iter().map(|column| dot(row, column)).collect::<Run<_>>()?,
                );
            }
        }
        _ => panic!("`{function}` does not take an array"),
    }
    Value::checked_array(cells)
}

fn sum(language: Language, terms: &[Value]) -> Run<Value> {
    terms.iter().try_fold(Value::Int(0), |total, term| binary(language, &total, "+", term))
}

fn extreme(values: &[Value], largest: bool) -> Value {
    let numbers = values.iter().map(Value::int);
    if largest { numbers.max() } else { numbers.min() }.map_or(Value::None, Value::Int)
}

fn columns(matrix: &Value) -> Run<Vec<Value>> {
    let width = matrix.elements()[0].elements().len();
    (0..width).map(|index| matrix.part(&Step::Column(Value::Int(index as i64)))).collect()
}
