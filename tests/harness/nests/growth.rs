//! Keeps a nest of ints from overflowing, with as few remainders as intervals can justify.

use std::collections::BTreeMap;

use super::model::{self, Statement, Store, Update, Value};

pub const MODULUS: u32 = 101;
const ROUNDS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
struct Interval(f64, f64);

struct Analysis {
    data: Interval,
    iterations: f64,
    /// What each name can hold just after a store that does not accumulate.
    stored: BTreeMap<char, Interval>,
    /// The most that each store can add to a name in all its iterations, by the store's position.
    added: BTreeMap<(char, usize), f64>,
    largest: f64,
}

/// Adds remainders, and gives false if they are not enough. The data lie between `low` and `low + 20`.
pub fn prevent_overflow(nest: &mut [Statement], low: i32, iterations: i64, limit: f64) -> bool {
    let data = Interval(low.into(), (low + 20).into());
    loop {
        let (stored, added) = (BTreeMap::new(), BTreeMap::new());
        let mut analysis =
            Analysis { data, iterations: iterations as f64, stored, added, largest: 0.0 };
        let (mut growing, mut unreduced) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            (growing, unreduced) = (Vec::new(), Vec::new());
            let mut position = 0;
            model::walk(nest, &[], &mut |statement, _| {
                if let Statement::Store(store) = statement {
                    if analysis.store(store, position) || analysis.largest > limit {
                        growing.push(position);
                    }
                    unreduced.extend((!store.reduced).then_some(position));
                }
                position += 1;
            });
        }
        if growing.is_empty() {
            return true;
        }
        let culprit = unreduced.iter().find(|position| growing.contains(position));
        let Some(&culprit) = culprit.or(unreduced.first()) else { return false };
        let mut position = 0;
        model::walk(nest, &[], &mut |statement, _| {
            if let Statement::Store(store) = statement {
                store.reduced |= position == culprit;
            }
            position += 1;
        });
    }
}

impl Analysis {
    /// Gives whether the target's interval grew.
    fn store(&mut self, store: &Store, position: usize) -> bool {
        self.largest = 0.0;
        let name = store.target.name;
        let (before, value) = (self.held(name), self.value(&store.value));
        let mut result = match store.update {
            Update::Set => value,
            Update::Add => before.apply('+', value),
            Update::Subtract => before.apply('-', value),
            Update::Multiply => before.apply('*', value),
            Update::Divide => before.apply('/', value),
            Update::Lower => Interval(value.0, before.1),
        };
        self.largest = self.largest.max(result.magnitude());
        if store.reduced {
            result = Interval::within(MODULUS.into());
        }
        if !store.reduced && matches!(store.update, Update::Add | Update::Subtract) {
            self.added.insert((name, position), value.magnitude() * self.iterations);
        } else {
            let stored = self.stored.entry(name).or_insert(self.data);
            *stored = stored.join(result);
        }
        self.held(name) != before
    }

    fn held(&self, name: char) -> Interval {
        let added = self.added.range((name, 0)..(name, usize::MAX)).map(|(_, most)| most).sum();
        self.stored.get(&name).unwrap_or(&self.data).apply('+', Interval::within(added))
    }

    fn value(&mut self, value: &Value) -> Interval {
        let interval = match value {
            Value::Read(place) => self.held(place.name),
            Value::Constant(_) | Value::Counter(_) => Interval(0.0, 9.0),
            Value::Binary(left, operator, right) => {
                self.value(left).apply(*operator, self.value(right))
            }
            Value::Call(function, arguments) => {
                let first = self.value(&arguments[0]);
                match (*function, arguments.get(1).map(|second| self.value(second))) {
                    ("min", Some(second)) => Interval(first.0.min(second.0), first.1.min(second.1)),
                    ("blend", Some(second)) => first.apply('-', second),
                    (_, Some(second)) => first.join(second),
                    (_, None) => Interval::within(first.magnitude()),
                }
            }
        };
        self.largest = self.largest.max(interval.magnitude());
        interval
    }
}

impl Interval {
    fn within(magnitude: f64) -> Self {
        // The cap keeps infinities, and so NaNs, out of the arithmetic.
        Self(-magnitude.min(1e30), magnitude.min(1e30))
    }

    fn magnitude(self) -> f64 {
        self.0.abs().max(self.1.abs())
    }

    fn join(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    fn apply(self, operator: char, other: Self) -> Self {
        match operator {
            '+' => Self(self.0 + other.0, self.1 + other.1),
            '-' => Self(self.0 - other.1, self.1 - other.0),
            '*' => Self::within(self.magnitude() * other.magnitude()),
            _ => Self::within(self.magnitude()),
        }
    }
}
