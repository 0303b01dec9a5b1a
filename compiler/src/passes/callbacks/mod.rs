//! Turns `Activate` and `Dispatch` into calls.
//!
//! Unoptimised, every dispatch hands all the live callbacks to the runtime's dispatcher. Optimised, it
//! leaves out each check whose outcome is known to be false: one whose condition is pure, reads
//! nothing that was written since its last check, and was not left *due* by that check. A callback
//! is due if its condition would hold with nothing changed. Being due is known only at run time,
//! so one flag says whether any callback is, and the plain dispatch runs while it is set.

mod cells;
mod changes;
mod pruning;
mod sites;
mod units;

use quintet_frontend::ir::{FunctionId, Program};

use super::Settings;
use super::effects::Effects;

pub fn run(program: &mut Program, settings: &Settings) {
    let effects = Effects::of(program);
    let written = (0..program.functions.len()).map(FunctionId);
    let mut units = units::Units::analyse(program, &effects);
    let versions = changes::count(program, &units, &effects);
    units.define_functions(program, &versions, &effects, settings.optimise);
    for function in written {
        pruning::lower(program, function, &units, &effects, settings.optimise);
        cells::save_and_restore(program, function);
    }
}
