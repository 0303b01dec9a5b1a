//! Keys for a column whose rows differ in type.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use hashbrown::HashMap;

use super::Keys;
use crate::data::cell::{Opaque, OwnedCell};

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    None,
    Int(i64),
    Float(u64),
    Bool(bool),
    Text(&'a str),
    Other(String, Unhashed<'a>),
}

/// A list or dictionary has no hash, so its text stands in for one.
struct Unhashed<'a>(&'a Arc<dyn Opaque>);

impl PartialEq for Unhashed<'_> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(self.0, other.0) || self.0.equals(other.0.as_ref())
    }
}

impl Eq for Unhashed<'_> {}

impl Hash for Unhashed<'_> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Runs on this thread alone, as the runtime's lists need.
pub(super) fn keys(cells: &[OwnedCell]) -> Keys<'static> {
    let mut known = HashMap::new();
    let words = cells.iter().map(|cell| {
        let key = match cell {
            OwnedCell::None => Key::None,
            OwnedCell::Int(value) => Key::Int(*value),
            OwnedCell::Float(value) if value.is_nan() => Key::Float(f64::NAN.to_bits()),
            OwnedCell::Float(value) => {
                exact_int(*value).map_or(Key::Float(value.to_bits()), Key::Int)
            }
            OwnedCell::Bool(value) => Key::Bool(*value),
            OwnedCell::Text(text) => Key::Text(text),
            OwnedCell::Other(other) => Key::Other(other.text(), Unhashed(other)),
        };
        let next = known.len() as u32;
        *known.entry(key).or_insert(next)
    });
    let numbers = words.collect();
    Keys::of_numbers(numbers, known.len())
}

/// The int of the very same value, if there is one.
pub(crate) fn exact_int(value: f64) -> Option<i64> {
    // The cast saturates, and the largest int rounds to a float that is one more than it.
    let int = value as i64;
    (int as f64 == value && int != i64::MAX).then_some(int)
}
