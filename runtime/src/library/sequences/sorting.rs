//! Sorting: stable, with NaN after the numbers and none last, in either direction.

use std::cmp::Ordering;

use crate::heap::{Array, Plain};
use crate::library::elements::{Cells, Elements, like, take};
use crate::value::Value;
use crate::value::ordering::sort_order;

/// The positions of the elements, in sorted order.
fn sorted_positions(sequence: &Value, descending: bool) -> Vec<usize> {
    match Elements::of(sequence) {
        Elements::Longs(cells) => by_integer(&cells, descending, Some),
        Elements::Bools(cells) => by_integer(&cells, descending, |truth| Some(truth.into())),
        Elements::Doubles(cells) => by_integer(&cells, descending, ordered_bits),
        Elements::Texts(texts) => by_order(&texts, |left, right| match (left, right) {
            (Some(left), Some(right)) if descending => right.cmp(left),
            (Some(left), Some(right)) => left.cmp(right),
            _ => left.is_none().cmp(&right.is_none()),
        }),
        Elements::Tagged(values) => by_order(&values, |left, right| {
            sort_order(left, right, descending).unwrap_or_else(|unlike| unlike.refuse())
        }),
    }
}

/// An integer that sorts as the number does. Both zeros have the same, and NaN has none.
fn ordered_bits(number: f64) -> Option<i64> {
    let bits = (number + 0.0).to_bits() as i64;
    (!number.is_nan()).then_some(bits ^ ((bits >> 63) & i64::MAX))
}

fn by_integer<T: Plain>(
    cells: &Cells<T>,
    descending: bool,
    key: impl Fn(T) -> Option<i64>,
) -> Vec<usize> {
    let mut keyed = Vec::with_capacity(cells.values.len());
    let (mut unordered, mut missing) = (Vec::new(), Vec::new());
    for position in 0..cells.values.len() {
        match cells.get(position).map(&key) {
            // With the position below the key, one comparison also keeps equal keys in order.
            Some(Some(key)) => {
                keyed.push(i128::from(if descending { !key } else { key }) << 64 | position as i128)
            }
            Some(None) => unordered.push(position),
            None => missing.push(position),
        }
    }
    keyed.sort_unstable();
    keyed.into_iter().map(|entry| entry as usize).chain(unordered).chain(missing).collect()
}

fn by_order<T>(items: &[T], order: impl Fn(&T, &T) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..items.len()).collect();
    positions.sort_by(|&left, &right| order(&items[left], &items[right]));
    positions
}

/// Sorts the numbers themselves, which is faster than sorting their positions.
fn sorted_numbers<T: Plain + PartialOrd>(array: &Array, descending: bool) -> Option<Array> {
    let numbers = array.as_slice::<T>()?;
    let is_ordered = |number: &&T| number.partial_cmp(number).is_some();
    let nans = numbers.iter().filter(|number| !is_ordered(number));
    let count = numbers.len() - nans.clone().count();
    let mut sorted =
        Array::from_plain(array.shape(), numbers.iter().filter(is_ordered).chain(nans).copied());
    let ordered = &mut sorted.as_mut_slice::<T>()?[..count];
    ordered.sort_unstable_by(|left, right| match left < right {
        true => Ordering::Less,
        false if left > right => Ordering::Greater,
        false => Ordering::Equal,
    });
    if descending {
        ordered.reverse();
    }
    // Only 0.0 and -0.0 are equal and yet can be told apart, so only their order needs restoring.
    let zero = T::default();
    let zeros = numbers.iter().filter(|&&number| number == zero);
    let slots = ordered.iter_mut().filter(|number| **number == zero);
    slots.zip(zeros).for_each(|(slot, &number)| *slot = number);
    Some(sorted)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_sort(sequence: &Value, descending: bool) -> Value {
    let numbers = sequence.as_array().filter(|array| array.shape().len() == 1).and_then(|array| {
        sorted_numbers::<f64>(array, descending)
            .or_else(|| sorted_numbers::<i64>(array, descending))
            .or_else(|| sorted_numbers::<i32>(array, descending))
            .or_else(|| sorted_numbers::<f32>(array, descending))
    });
    match numbers {
        Some(sorted) => like(sequence, sorted),
        None => take(sequence, &sorted_positions(sequence, descending)),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_argsort(sequence: &Value, descending: bool) -> Array {
    let positions = sorted_positions(sequence, descending);
    Array::from_plain(&[positions.len()], positions.iter().map(|&position| position as i64))
}
