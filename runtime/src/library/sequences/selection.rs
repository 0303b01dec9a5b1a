//! Taking each element from one of two sources: `where` and `fill_none`.

use quintet_abi::Descriptor;
use quintet_table::{Column, ColumnType, Table};

use crate::heap::slot::without_none;
use crate::heap::{Array, Borrowed, Maybe, Plain, Shared, TableArgument};
use crate::library::elements::{common_element, for_plain_types, like, shape, truths};
use crate::library::rounding::note_rounded_values;
use crate::process::failure::{OrFail, fail};
use crate::support::unequal_shapes;
use crate::value::Value;

struct Source {
    elements: Array,
    /// False for a scalar, whose one element is broadcast to every position.
    varies: bool,
}

impl Source {
    fn new(value: &Value, element: &'static Descriptor) -> Self {
        let varies = value.element_count().is_some();
        let elements = match varies {
            true => value.clone().into_array(element, shape(value).len()),
            false => Array::from_values(element, &[1], [value.clone()]),
        };
        Self { elements, varies }
    }
}

/// The sources have one element type.
fn choose(truths: &[bool], shape: &[usize], yes: &Source, no: &Source) -> Array {
    for source in [yes, no] {
        if source.varies && source.elements.shape() != shape {
            unequal_shapes(shape, source.elements.shape());
        }
    }
    let (yes_step, no_step) = (usize::from(yes.varies), usize::from(no.varies));
    for_plain_types!(Element => {
        if let Some((yes, no)) = yes.elements.as_slice::<Element>().zip(no.elements.as_slice()) {
            let pick = |(index, &truth): (usize, &bool)| {
                std::hint::select_unpredictable(truth, yes[index * yes_step], no[index * no_step])
            };
            return Array::from_plain(shape, truths.iter().enumerate().map(pick));
        }
    });
    let mut chosen = Array::zeroed(yes.elements.element(), shape);
    for (index, &truth) in truths.iter().enumerate() {
        let (source, step) = if truth { (yes, yes_step) } else { (no, no_step) };
        chosen.copy_run(index, &source.elements, index * step, 1);
    }
    chosen
}

fn choose_tagged(truths: &[bool], shape: &[usize], yes: &Value, no: &Value) -> Array {
    let element = common_element(&[yes.clone(), no.clone()]);
    choose(truths, shape, &Source::new(yes, element), &Source::new(no, element))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_choose(
    mask: Borrowed<Array>,
    yes: Borrowed<Array>,
    yes_varies: bool,
    no: Borrowed<Array>,
    no_varies: bool,
) -> Array {
    let yes = Source { elements: Array::clone(&yes), varies: yes_varies };
    let no = Source { elements: Array::clone(&no), varies: no_varies };
    choose(&truths(&Value::Array(Array::clone(&mask)), mask.shape()), mask.shape(), &yes, &no)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_choose_tagged(mask: &Value, yes: &Value, no: &Value) -> Value {
    let shape = if mask.element_count().is_some() { shape(mask) } else { Vec::new() };
    let chosen = choose_tagged(&truths(mask, &shape), &shape, yes, no);
    // The values say more about the result than the mask does, so it takes their name.
    let named = [yes, no].into_iter().find(|value| matches!(value, Value::Column(_)));
    let chosen = like(named.filter(|_| shape.len() == 1).unwrap_or(mask), chosen);
    note_rounded_values(&chosen, &[yes.clone(), no.clone()]);
    chosen
}

fn filled<T: Plain>(array: &Array, filler: &Array) -> Option<Array> {
    let (cells, filler) = (array.as_slice::<Maybe<T>>()?, filler.as_slice::<T>()?[0]);
    Some(Array::from_plain(array.shape(), cells.iter().map(|cell| cell.get().unwrap_or(filler))))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fill_none(array: Borrowed<Array>, value: &Value) -> Array {
    let element = without_none(array.element());
    let typed = (!value.is_none()).then(|| Array::from_values(element, &[1], [value.clone()]));
    let typed = typed.and_then(|filler| {
        filled::<f64>(&array, &filler)
            .or_else(|| filled::<i64>(&array, &filler))
            .or_else(|| filled::<i32>(&array, &filler))
            .or_else(|| filled::<f32>(&array, &filler))
    });
    let fill = |cell: Value| match cell {
        Value::None if value.is_none() => fail("`fill_none` needs a value to fill with, not none"),
        Value::None => value.clone(),
        _ => cell,
    };
    typed.unwrap_or_else(|| Array::from_values(element, array.shape(), array.values().map(fill)))
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fill_none_tagged(sequence: &Value, value: &Value) -> Value {
    let present: Vec<bool> = match sequence {
        Value::None => return value.clone(),
        Value::Column(column) => (0..column.len())
            .map(|row| column.validity().is_none_or(|validity| validity.get(row)))
            .collect(),
        Value::Array(array) | Value::Tuple(array) => {
            array.values().map(|cell| !cell.is_none()).collect()
        }
        Value::Table(table) => return Value::Table(filled_table(table, value)),
        _ => return sequence.clone(),
    };
    let filled = like(sequence, choose_tagged(&present, &shape(sequence), sequence, value));
    note_rounded_values(&filled, &[sequence.clone(), value.clone()]);
    filled
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_fill_none_table(table: TableArgument, value: &Value) -> Shared<Table> {
    filled_table(&table, value)
}

/// Fills each column whose type the value fits, so that none changes its type.
fn filled_table(table: &Table, value: &Value) -> Shared<Table> {
    let fits: &[ColumnType] = match value {
        Value::Long(_) => &[ColumnType::Int, ColumnType::Float],
        Value::Float(_) | Value::Double(_) => &[ColumnType::Float],
        Value::Bool(_) => &[ColumnType::Bool],
        Value::Text(_) | Value::Char(_) => &[ColumnType::Text],
        // These are defaults for a table that is itself none, not for its cells.
        Value::Table(_) | Value::None => return Shared::new(table.clone()),
        _ => value.unfit("a number, a bool or text to fill a table with"),
    };
    let fill = |column: &Column| {
        let own = column.column_type();
        if column.none_count() == 0 || !(fits.contains(&own) || own == ColumnType::Mixed) {
            return column.clone();
        }
        let cells = Value::Column(Shared::new(column.clone()));
        Column::clone(&quintet_fill_none_tagged(&cells, value).into_column())
    };
    let filled = table.columns().iter().map(fill);
    Shared::new(table.with_columns(filled.collect()).or_fail().with_row_name(table.row_name()))
}
