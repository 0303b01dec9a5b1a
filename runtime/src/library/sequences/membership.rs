//! Which values a sequence holds.

use std::hash::Hash;

use hashbrown::HashSet;
use quintet_abi::Kind;

use crate::heap::Array;
use crate::heap::slot::without_none;
use crate::library::elements::{Elements, length, like, shape, take};
use crate::value::Value;
use crate::value::hashing::{Key, canonical_bits};

#[unsafe(no_mangle)]
pub extern "C" fn quintet_unique(sequence: &Value) -> Value {
    let count = length(sequence);
    // Numbers of one type need no tag, and smaller keys mean fewer cache misses.
    let firsts = match Elements::of(sequence) {
        Elements::Longs(cells) => first_appearances(count, |position| cells.get(position)),
        Elements::Doubles(cells) => {
            first_appearances(count, |position| cells.get(position).map(canonical_bits))
        }
        elements => first_appearances(count, |position| Some(elements.key(position))),
    };
    take(sequence, &firsts)
}

fn first_appearances<K: Hash + Eq>(count: usize, key: impl Fn(usize) -> Option<K>) -> Vec<usize> {
    let (mut seen, mut has_seen_none) = (HashSet::new(), false);
    let is_new = |&position: &usize| match key(position) {
        Some(key) => seen.insert(key),
        None => !std::mem::replace(&mut has_seen_none, true),
    };
    (0..count).filter(is_new).collect()
}

fn has_floats(value: &Value) -> bool {
    matches!(value, Value::Float(_))
        || value.as_array().is_some_and(|array| without_none(array.element()).kind == Kind::Float)
}

/// If either side holds 32-bit floats, keys are rounded to 32 bits, so that the literal 0.1 matches.
fn rounding(left: &Value, right: &Value) -> impl Fn(Key) -> Key + use<> {
    let is_narrow = has_floats(left) || has_floats(right);
    move |key| match key {
        Key::Fraction(bits) if is_narrow => f64::from(f64::from_bits(bits) as f32).into(),
        _ => key,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_has_element(sequence: &Value, wanted: &Value) -> bool {
    let (elements, count) = match wanted.element_count() {
        Some(_) => (Elements::of(sequence), length(sequence)),
        None => (Elements::flattened(sequence), sequence.elements().len()),
    };
    let round = rounding(sequence, wanted);
    let wanted = round(wanted.into());
    (0..count).any(|position| round(elements.key(position)) == wanted)
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_is_in(wanted: &Value, sequence: &Value) -> Value {
    let Some(count) = wanted.element_count() else {
        return Value::Bool(quintet_has_element(sequence, wanted));
    };
    let (candidates, members) = (Elements::flattened(wanted), Elements::flattened(sequence));
    let round = rounding(sequence, wanted);
    let members: HashSet<Key> =
        (0..sequence.elements().len()).map(|position| round(members.key(position))).collect();
    let found = (0..count).map(|position| members.contains(&round(candidates.key(position))));
    like(wanted, Array::from_plain(&shape(wanted), found))
}
