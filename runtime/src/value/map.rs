//! Maps that keep the order of insertion. A key is a number or a string, and 1 is the same as 1.0.

use std::cell::Cell;
use std::hash::{Hash, Hasher};

use indexmap::IndexMap;

use super::Value;
use super::display::brief;
use super::hashing::Key as Canonical;
use crate::process::failure::fail;

#[derive(Clone)]
struct Key(Value);

fn canonical(key: &Value) -> Canonical<'_> {
    match key.into() {
        Canonical::None | Canonical::Bool(_) | Canonical::Compound(_) => {
            key.unfit("a number or a string for a key")
        }
        canonical => canonical,
    }
}

/// Has fast paths for the usual keys: two strings, or two ints.
#[inline(always)]
fn is_same(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Text(left), Value::Text(right)) => is_same_text(left.as_bytes(), right.as_bytes()),
        (Value::Long(left), Value::Long(right)) => left == right,
        _ => is_same_slow(left, right),
    }
}

#[inline(always)]
fn is_same_text(left: &[u8], right: &[u8]) -> bool {
    // Most unequal keys differ in their length or their ends, which takes one predictable branch.
    let summary = |text: &[u8]| match *text {
        [first, .., before, last] => {
            text.len() << 24 | usize::from_le_bytes([first, before, last, 0, 0, 0, 0, 0])
        }
        _ => text.len(),
    };
    std::ptr::eq(left, right) || summary(left) == summary(right) && left == right
}

#[inline(never)]
fn is_same_slow(left: &Value, right: &Value) -> bool {
    canonical(left) == canonical(right)
}

#[inline(always)]
fn hash<H: Hasher>(key: &Value, state: &mut H) {
    match key {
        Value::Text(text) => state.write(text.as_bytes()),
        Value::Char(character) => state.write(character.encode_utf8(&mut [0; 4]).as_bytes()),
        Value::Long(number) => Canonical::Whole(*number).hash(state),
        _ => canonical(key).hash(state),
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash(&self.0, state);
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        is_same(&self.0, &other.0)
    }
}

impl Eq for Key {}

/// A key that is being looked for.
struct LookupKey<'a>(&'a Value);

impl Hash for LookupKey<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash(self.0, state);
    }
}

impl indexmap::Equivalent<Key> for LookupKey<'_> {
    #[inline(always)]
    fn equivalent(&self, key: &Key) -> bool {
        is_same(self.0, &key.0)
    }
}

#[derive(Clone, Default)]
pub struct Map {
    entries: IndexMap<Key, Value, hashbrown::DefaultHashBuilder>,
    /// The position last found. Programs often test, read and write one key in a row.
    recent: Cell<usize>,
    /// All the ints from zero up to this one are in use, so `push` starts looking here.
    first_free: i64,
}

impl Map {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn entries(&self) -> impl ExactSizeIterator<Item = (&Value, &Value)> {
        self.entries.iter().map(|(key, value)| (&key.0, value))
    }

    pub fn entry_at(&self, position: usize) -> Option<(&Value, &Value)> {
        self.recent.set(position);
        self.entries.get_index(position).map(|(key, value)| (&key.0, value))
    }

    #[inline]
    pub fn position(&self, key: &Value) -> Option<usize> {
        let recent = self.recent.get();
        if self.entries.get_index(recent).is_some_and(|(known, _)| is_same(&known.0, key)) {
            return Some(recent);
        }
        self.entries.get_index_of(&LookupKey(key)).inspect(|&found| self.recent.set(found))
    }

    /// The key as it was stored, and its value.
    #[inline]
    pub fn entry(&self, key: &Value) -> (&Value, &Value) {
        let found = self.position(key).and_then(|position| self.entry_at(position));
        found.unwrap_or_else(|| {
            fail(format_args!(
                "missing key: there is no {} among the {} {}; test for it with `has`, and assign it \
                 a first value if it is absent",
                brief(key),
                self.len(),
                if self.len() == 1 { "key" } else { "keys" }
            ))
        })
    }

    #[inline]
    pub fn insert(&mut self, key: &Value, value: Value) {
        match self.position(key) {
            Some(position) => self.entries[position] = value,
            None => {
                let key = if let Value::Char(_) = key {
                    Value::Text(key.clone().into_text())
                } else {
                    key.clone()
                };
                self.recent.set(self.entries.insert_full(Key(key), value).0);
            }
        }
    }

    /// Inserts under the smallest int from zero up that is not yet a key.
    pub fn push(&mut self, value: Value) {
        while self.position(&Value::Long(self.first_free)).is_some() {
            self.first_free += 1;
        }
        self.insert(&Value::Long(self.first_free), value);
    }

    pub fn remove(&mut self, key: &Value) {
        if let Some(position) = self.position(key) {
            self.entries.shift_remove_index(position);
        }
        if let Canonical::Whole(number @ 0..) = canonical(key) {
            self.first_free = self.first_free.min(number);
        }
    }
}
