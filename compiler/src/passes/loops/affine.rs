//! Affine expressions, and whether inequalities on them can all hold.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Neg, Sub};

/// An integer that is fixed for a whole nest, or a loop's counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub usize);

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Affine {
    /// No coefficient is zero.
    pub terms: BTreeMap<Symbol, i64>,
    pub constant: i64,
}

/// Within these, and with symbols up to `LARGEST_SYMBOL`, no sum here or at run time overflows.
const LARGEST_COEFFICIENT: u64 = 1 << 16;
const LARGEST_CONSTANT: u64 = 1 << 44;
pub const LARGEST_SYMBOL: i64 = 1 << 36;

impl Affine {
    pub fn coefficient(&self, symbol: Symbol) -> i64 {
        self.terms.get(&symbol).copied().unwrap_or(0)
    }

    pub fn mentions(&self, symbol: Symbol) -> bool {
        self.terms.contains_key(&symbol)
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn is_within_limits(&self) -> bool {
        self.constant.unsigned_abs() <= LARGEST_CONSTANT
            && self
                .terms
                .values()
                .all(|coefficient| coefficient.unsigned_abs() <= LARGEST_COEFFICIENT)
    }

    pub fn without(&self, symbol: Symbol) -> Affine {
        let mut rest = self.clone();
        rest.terms.remove(&symbol);
        rest
    }

    pub fn substitute(&self, symbol: Symbol, value: &Affine) -> Affine {
        self.without(symbol) + value.clone() * self.coefficient(symbol)
    }

    /// The constraint that holds exactly when this one does not.
    pub fn negated(&self) -> Affine {
        -self.clone() - 1
    }
}

impl From<Symbol> for Affine {
    fn from(symbol: Symbol) -> Self {
        Self { terms: [(symbol, 1)].into(), constant: 0 }
    }
}

impl From<i64> for Affine {
    fn from(constant: i64) -> Self {
        Self { terms: BTreeMap::new(), constant }
    }
}

// These saturate, which leaves a result that is beyond the limits.

impl<T: Into<Affine>> Add<T> for Affine {
    type Output = Affine;

    fn add(mut self, other: T) -> Affine {
        let other = other.into();
        for (symbol, coefficient) in other.terms {
            match self.coefficient(symbol).saturating_add(coefficient) {
                0 => self.terms.remove(&symbol),
                sum => self.terms.insert(symbol, sum),
            };
        }
        Self { constant: self.constant.saturating_add(other.constant), ..self }
    }
}

impl Mul<i64> for Affine {
    type Output = Affine;

    fn mul(mut self, factor: i64) -> Affine {
        self.terms.retain(|_, coefficient| {
            *coefficient = coefficient.saturating_mul(factor);
            factor != 0
        });
        Self { constant: self.constant.saturating_mul(factor), ..self }
    }
}

impl Neg for Affine {
    type Output = Affine;

    fn neg(self) -> Affine {
        self * -1
    }
}

impl<T: Into<Affine>> Sub<T> for Affine {
    type Output = Affine;

    fn sub(self, other: T) -> Affine {
        self + -other.into()
    }
}

/// Constraints, each of which says that its sum is not negative.
pub type System = Vec<Affine>;

/// `left < right`
pub fn less(left: impl Into<Affine>, right: impl Into<Affine>) -> Affine {
    right.into() - left - 1
}

/// `left <= right`
pub fn at_most(left: impl Into<Affine>, right: impl Into<Affine>) -> Affine {
    right.into() - left
}

pub fn equal(left: Affine, right: Affine) -> [Affine; 2] {
    [left.clone() - right.clone(), right - left]
}

/// The tightest constraint on each sum, in lowest terms. `None` if one is false by itself.
/// A constraint beyond the limits is left out, which can only admit more solutions.
pub fn simplified(system: impl IntoIterator<Item = Affine>) -> Option<System> {
    fn divisor(left: i64, right: i64) -> i64 {
        if right == 0 { left.abs() } else { divisor(right, left % right) }
    }
    let mut tightest = BTreeMap::new();
    for Affine { mut terms, constant } in system.into_iter().filter(Affine::is_within_limits) {
        match terms.values().copied().fold(0, divisor) {
            0 if constant < 0 => return None,
            0 => {}
            common => {
                terms.values_mut().for_each(|coefficient| *coefficient /= common);
                let known = tightest.entry(terms).or_insert(i64::MAX);
                *known = constant.div_euclid(common).min(*known);
            }
        }
    }
    Some(tightest.into_iter().map(|(terms, constant)| Affine { terms, constant }).collect())
}

/// What a system says of the other symbols, by Fourier-Motzkin. `None` if it cannot hold. This
/// is exact if the symbol's coefficients are 1 or -1, and otherwise may admit too much.
pub fn eliminate(system: System, symbol: Symbol) -> Option<System> {
    let (bounds, mut rest): (System, System) =
        simplified(system)?.into_iter().partition(|own| own.mentions(symbol));
    let (lower, upper): (System, System) =
        bounds.into_iter().partition(|own| own.coefficient(symbol) > 0);
    for low in &lower {
        let cancel = |high: &Affine| {
            low.clone() * -high.coefficient(symbol) + high.clone() * low.coefficient(symbol)
        };
        rest.extend(upper.iter().map(cancel));
    }
    simplified(rest)
}

/// False only if no integers satisfy the system.
pub fn may_hold(system: System) -> bool {
    const MOST_CONSTRAINTS: usize = 150;
    let mut remaining = simplified(system);
    while let Some(system) = remaining {
        let symbols: BTreeSet<Symbol> =
            system.iter().flat_map(|own| own.terms.keys().copied()).collect();
        let pairs = |&symbol: &Symbol| {
            let count =
                |sign| system.iter().filter(|own| own.coefficient(symbol).signum() == sign).count();
            count(1) * count(-1)
        };
        match symbols.into_iter().min_by_key(pairs) {
            Some(symbol) if system.len() <= MOST_CONSTRAINTS => {
                remaining = eliminate(system, symbol)
            }
            _ => return true,
        }
    }
    false
}

pub fn implies(system: &[Affine], constraint: &Affine) -> bool {
    !may_hold(system.iter().cloned().chain([constraint.negated()]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_system_that_is_refuted_has_no_solution() {
        let (mut random, mut refuted) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let mut sum = || {
                let start = Affine::from(random.i64(-6..6));
                (0..3).fold(start, |sum, symbol| {
                    sum + Affine::from(Symbol(symbol)) * random.i64(-3..=3)
                })
            };
            let system: System = (0..6).map(|_| sum()).collect();
            let holds_at = |point: i64| {
                let value = |symbol: &Symbol| point / 11i64.pow(symbol.0 as u32) % 11 - 5;
                let total = |own: &Affine| {
                    own.terms.iter().map(|(symbol, factor)| factor * value(symbol)).sum::<i64>()
                };
                system.iter().all(|own| total(own) + own.constant >= 0)
            };
            if !may_hold(system.clone()) {
                refuted += 1;
                assert!(!(0..11 * 11 * 11).any(holds_at), "{system:?}");
            }
        }
        assert!(refuted > 200);
    }
}
