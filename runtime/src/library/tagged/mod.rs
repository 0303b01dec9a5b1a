//! Measuring, indexing and changing a value whose type is known only at run time.

mod booleans;
mod elementwise;

use quintet_abi::{Descriptor, Kind};

use super::elements::with_rows;
use super::operators::blocks::clamped;
use super::operators::{letter, substring};
use super::rounding::note_storing;
use super::tables::{column_named, row_of, store_row, with_column};
use crate::heap::{ANY, Array, Borrowed, Plain, Shared, Text, slot};
use crate::process::failure::fail;
use crate::support::{axis_units, checked_index};
use crate::value::Value;
use crate::value::cells::Entering;

/// A number as an index. A float must be whole.
fn index(value: &Value) -> i64 {
    match value.as_double() {
        Some(number) if !matches!(value, Value::Long(_)) => quintet_whole(number),
        _ => value.to_long(),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_whole(number: f64) -> i64 {
    if number as i64 as f64 != number {
        fail(format_args!("an index or a size must be a whole number, not {number:?}"));
    }
    number as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_whole_tagged(number: &Value) -> i64 {
    index(number)
}

pub fn length(holder: &Value) -> usize {
    match holder {
        Value::Text(text) => text.characters(),
        Value::Array(array) | Value::Tuple(array) => array.shape()[0],
        Value::Map(map) => map.len(),
        Value::Column(column) => column.len(),
        Value::Table(table) => table.rows(),
        _ => holder.unfit("an array, a map, a table or a string"),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_length(holder: &Value) -> i64 {
    length(holder) as i64
}

/// The rows and columns of a table or a matrix.
fn sizes(holder: &Value) -> [usize; 2] {
    match (holder, holder.as_array().map(Array::shape)) {
        (Value::Table(table), _) => [table.rows(), table.columns().len()],
        (_, Some(&[rows, columns, ..])) => [rows, columns],
        _ => sizes(&Value::Array(holder.clone().into_array(&ANY, 2))),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_rows_tagged(holder: &Value) -> i64 {
    sizes(holder)[0] as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_columns_tagged(holder: &Value) -> i64 {
    sizes(holder)[1] as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_item(holder: &Value, key: &Value) -> Value {
    let position = |units| checked_index(index(key), length(holder), units);
    match (holder, key) {
        (Value::Map(map), _) => map.entry(key).1.clone(),
        (Value::Record(record), Value::Text(name)) => record.field(name).clone(),
        (Value::Table(table), Value::Text(name)) => Value::Column(column_named(table, name)),
        (Value::Table(table), _) => row_of(table, position("rows")),
        (Value::Column(column), _) => column.cell(position("rows")).into(),
        (Value::Text(text), _) => Value::Text(letter(text, position("characters"))),
        (Value::Array(array) | Value::Tuple(array), _) => {
            array.row(position(axis_units(array.shape().len(), 0)))
        }
        _ => holder.unfit("something that can be indexed"),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_field(holder: &Value, name: Borrowed<Text>) -> Value {
    match holder {
        Value::Record(_) | Value::Table(_) | Value::Map(_) => {
            quintet_item(holder, &Value::Text(Text::clone(&name)))
        }
        _ => holder.unfit(&format!("something with a field `{}`", &**name)),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_slice_tagged(holder: &Value, start: i64, end: i64) -> Value {
    let range = clamped(start, end, length(holder));
    match holder {
        Value::Text(text) => Value::Text(substring(text, range)),
        Value::Column(column) => Value::Column(Shared::new(column.slice(range))),
        Value::Table(table) => Value::Table(Shared::new(table.slice(range))),
        Value::Array(array) | Value::Tuple(array) => {
            Value::Array(array.part(range.clone(), &with_rows(array, range.len())))
        }
        _ => holder.unfit("something that can be sliced"),
    }
}

/// What `for` goes over. `is_positional` asks for a matrix's elements and a map's values.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_items(holder: &Value, is_positional: bool) -> Array {
    match holder {
        Value::Map(map) => {
            let items =
                map.entries().map(|(key, value)| if is_positional { value } else { key }.clone());
            Array::from_values(&ANY, &[map.len()], items)
        }
        Value::Array(array) if is_positional => {
            Array::from_values(&ANY, &[array.len()], array.values())
        }
        _ => Array::from_values(
            &ANY,
            &[length(holder)],
            (0..length(holder)).map(|position| quintet_item(holder, &position.into())),
        ),
    }
}

/// The key at a position, for languages in which a number indexes a map by position.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_key_at(holder: &Value, key: &Value) -> Value {
    match holder {
        Value::Map(map) if key.as_double().is_some() => map
            .entry_at(checked_index(index(key), map.len(), "entries"))
            .map(|(key, _)| key.clone())
            .into(),
        _ => key.clone(),
    }
}

/// `holder[key].key`
#[unsafe(no_mangle)]
pub extern "C" fn quintet_key_field(holder: &Value, key: &Value) -> Value {
    match holder {
        Value::Map(map) => map.entry(key).0.clone(),
        _ => quintet_item(&quintet_item(holder, key), &Value::Text("key".into())),
    }
}

/// `.length` or `.height`
#[unsafe(no_mangle)]
pub extern "C" fn quintet_size_field(holder: &Value, name: Borrowed<Text>) -> Value {
    match (holder, holder.as_array().map(Array::shape), &**name) {
        (Value::Record(_) | Value::Table(_), ..) => quintet_field(holder, name),
        (_, Some([_, columns, ..]), "length") => (*columns).into(),
        (_, Some([_]), "height") => Value::Long(1),
        _ => length(holder).into(),
    }
}

/// A table's own spelling of a column's name. Any other holder's keys are exact.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_own_name(holder: &Value, name: Borrowed<Text>) -> Text {
    match holder {
        Value::Table(table) => column_named(table, &name).name().into(),
        _ => Text::clone(&name),
    }
}

/// The element type that holds both an array's elements and this value.
fn element_for(element: &'static Descriptor, value: &Value) -> &'static Descriptor {
    match (slot::without_none(element).kind, value) {
        (_, Value::None) if element.kind == Kind::Optional => element,
        (Kind::Long | Kind::Double, Value::Long(_)) | (Kind::Double, Value::Double(_)) => element,
        (Kind::Bool, Value::Bool(_)) | (Kind::Text, Value::Text(_)) => element,
        (Kind::Long, Value::Double(_)) if element.kind == Kind::Long => f64::DESCRIPTOR,
        _ => &ANY,
    }
}

/// The array, with one dimension and elements that can be this value.
fn widened_for(array: Array, value: &Value) -> Array {
    let element = if array.shape().len() == 1 { element_for(array.element(), value) } else { &ANY };
    Value::Array(array).into_array(element, 1)
}

fn with_item(holder: Value, key: &Value, value: &Value) -> Value {
    let size = if matches!(holder, Value::Record(_)) { 0 } else { length(&holder) };
    let position = |units| checked_index(index(key), size, units);
    match (holder, key) {
        (Value::Map(mut map), _) => {
            map.make_mut().insert(key, value.clone());
            Value::Map(map)
        }
        (Value::Record(mut record), Value::Text(name)) => {
            let field = record.position(name);
            record.make_mut().fields[field].1 = value.clone();
            Value::Record(record)
        }
        (Value::Table(table), Value::Text(name)) => Value::Table(with_column(&table, name, value)),
        (Value::Table(table), _) => Value::Table(store_row(table, Some(position("rows")), value)),
        (Value::Column(mut column), _) => {
            let (row, cell) = (position("rows"), Entering::new(value));
            note_storing(&column, cell.cell());
            column.make_mut().set(row, cell.cell());
            Value::Column(column)
        }
        (Value::Text(mut text), _) => {
            let position = position("characters");
            text.replace(position..position + 1, value.to_char().encode_utf8(&mut [0; 4]));
            Value::Text(text)
        }
        (Value::Array(array) | Value::Tuple(array), _) => {
            let mut array = widened_for(array, value);
            array.set(position("elements"), value.clone());
            Value::Array(array)
        }
        (holder, _) => holder.unfit("something that can be indexed like this"),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_item(holder: &mut Value, key: &Value, value: &Value) -> Value {
    with_item(holder.take(), key, value)
}

/// Takes an item out before it is changed and stored again, so that it is not shared and copied.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_without_item(holder: &mut Value, key: &Value) -> Value {
    match holder.take() {
        // These build an item on each read, so none is shared; nor can they all hold none.
        holder @ (Value::Table(_) | Value::Column(_) | Value::Text(_)) => holder,
        holder => with_item(holder, key, &Value::None),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_last(holder: &mut Value, value: &Value) -> Value {
    match holder.take() {
        Value::Map(mut map) => {
            map.make_mut().push(value.clone());
            Value::Map(map)
        }
        Value::Table(table) => Value::Table(store_row(table, None, value)),
        Value::Column(mut column) => {
            let cell = Entering::new(value);
            note_storing(&column, cell.cell());
            column.make_mut().push(cell.cell());
            Value::Column(column)
        }
        Value::Array(array) | Value::Tuple(array) => {
            let mut array = widened_for(array, value);
            array.push(value.clone());
            Value::Array(array)
        }
        holder => holder.unfit("something that can be added to"),
    }
}

/// `part` is an array of the slice's length, or one value to fill it with.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_with_slice(
    holder: &mut Value,
    start: i64,
    end: i64,
    part: &Value,
) -> Value {
    let range = clamped(start, end, length(holder));
    let is_array = part.element_count().is_some();
    if is_array && length(part) != range.len() {
        crate::support::unequal_shapes(&[range.len()], &[length(part)]);
    }
    match holder.take() {
        Value::Text(mut text) => {
            text.replace(range, &part.clone().into_text());
            Value::Text(text)
        }
        whole => range.enumerate().fold(whole, |whole, (from, to)| {
            let new = if is_array { quintet_item(part, &from.into()) } else { part.clone() };
            with_item(whole, &to.into(), &new)
        }),
    }
}
