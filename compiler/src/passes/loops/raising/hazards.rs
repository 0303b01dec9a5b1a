//! Chooses the run-time checks that have to stand before a nest.

use std::collections::BTreeSet;

use quintet_frontend::ir::Type;

use super::Surroundings;
use crate::passes::loops::affine::{self, Affine, LARGEST_SYMBOL, System};
use crate::passes::loops::nest::{Meaning, Names};

/// Adds the hazard of a symbol that is too large to reason about, and leaves out those that the
/// symbols' types or another hazard cover.
pub fn to_test(names: &Names, hazards: Vec<System>, around: &Surroundings) -> Vec<System> {
    let (mut assumed, mut real) = (System::new(), Vec::new());
    for (number, meaning) in names.symbols.iter().enumerate() {
        let symbol = affine::Symbol(number);
        let (low, high) = match meaning {
            Meaning::Counter => continue,
            Meaning::Variable(variable) if *around.type_of(*variable) == Type::Int => {
                (i32::MIN.into(), i32::MAX.into())
            }
            Meaning::Size(..) => (0, LARGEST_SYMBOL),
            _ => (-LARGEST_SYMBOL, LARGEST_SYMBOL),
        };
        let range = [(low, affine::at_most(low, symbol)), (high, affine::at_most(symbol, high))];
        let tested = range.iter().filter(|(end, _)| end.abs() == LARGEST_SYMBOL);
        real.extend(tested.map(|(_, bound)| vec![bound.negated()]));
        assumed.extend(range.map(|(_, bound)| bound));
    }
    let covers = |wide: &System, narrow: &System| {
        let is_implied = |own: &Affine| {
            narrow.iter().any(|other| other.terms == own.terms && other.constant <= own.constant)
        };
        wide.iter().all(is_implied)
    };
    for hazard in BTreeSet::from_iter(hazards) {
        let is_relevant = |bound: &&Affine| {
            bound.terms.keys().any(|&symbol| hazard.iter().any(|own| own.mentions(symbol)))
        };
        let system = hazard.iter().chain(assumed.iter().filter(is_relevant)).cloned().collect();
        if !real.iter().any(|known| covers(known, &hazard)) && affine::may_hold(system) {
            real.retain(|known| !covers(&hazard, known));
            real.push(hazard);
        }
    }
    real
}
