//! Values as the keys of a hash table, where NaN equals NaN, none equals none, and 1 equals 1.0.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::Value;
use super::ordering::sort_order;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key<'a> {
    None,
    Bool(bool),
    Whole(i64),
    /// The bits of a double that is not equal to any int.
    Fraction(u64),
    /// A character, or a string of only one.
    Character(char),
    Text(&'a str),
    Compound(Compound<'a>),
}

/// The same for every NaN, and for both zeros.
#[inline]
pub fn canonical_bits(number: f64) -> u64 {
    if number.is_nan() { f64::NAN } else { number + 0.0 }.to_bits()
}

impl From<f64> for Key<'_> {
    #[inline]
    fn from(number: f64) -> Self {
        // `i64::MAX` rounds up to a double that is too large for an int.
        if number as i64 as f64 == number && number < i64::MAX as f64 {
            return Key::Whole(number as i64);
        }
        Key::Fraction(canonical_bits(number))
    }
}

impl<'a> From<&'a str> for Key<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        text.parse().map_or(Key::Text(text), Key::Character)
    }
}

impl<'a> From<&'a Value> for Key<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::None => Key::None,
            Value::Bool(truth) => Key::Bool(*truth),
            Value::Char(character) => Key::Character(*character),
            Value::Long(number) => Key::Whole(*number),
            Value::Float(number) => f64::from(*number).into(),
            Value::Double(number) => (*number).into(),
            Value::Text(text) => (**text).into(),
            _ => Key::Compound(Compound(value)),
        }
    }
}

/// A container or a record.
#[derive(Clone, Copy)]
pub struct Compound<'a>(&'a Value);

impl PartialEq for Compound<'_> {
    fn eq(&self, other: &Self) -> bool {
        matches!(sort_order(self.0, other.0, false), Ok(Ordering::Equal))
    }
}

impl Eq for Compound<'_> {}

impl Hash for Compound<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        if let Value::Record(record) = self.0 {
            record.fields.iter().for_each(|(_, field)| Key::from(field).hash(hasher));
        } else if self.0.element_count().is_some() {
            self.0.elements().for_each(|element| Key::from(&element).hash(hasher));
        }
    }
}
