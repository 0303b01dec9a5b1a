//! The IR's transformations, run from one list.

mod declarations;
mod effects;
mod maps;
mod ownership;
mod stack;
mod unsharing;

use crate::ir::{self, Program};

struct Pass {
    name: &'static str,
    /// Whether `-O0` leaves it out.
    is_optimisation: bool,
    run: fn(&mut Program),
}

const PASSES: &[Pass] = &[
    Pass { name: "declarations", is_optimisation: false, run: declarations::run },
    Pass { name: "stack", is_optimisation: false, run: stack::run },
    Pass { name: "maps", is_optimisation: false, run: maps::run },
    Pass { name: "ownership", is_optimisation: false, run: ownership::run },
    Pass { name: "unsharing", is_optimisation: true, run: unsharing::run },
];

/// With `verify`, checks the IR after each pass, and names the one that broke a rule.
pub fn run(program: &mut Program, optimise: bool, verify: bool) -> Result<(), String> {
    let check = |program: &Program, stage: &str| match verify {
        true => ir::verify(program).map_err(|rule| format!("after {stage}, {rule}")),
        false => Ok(()),
    };
    check(program, "checking")?;
    for pass in PASSES.iter().filter(|pass| optimise || !pass.is_optimisation) {
        (pass.run)(program);
        check(program, &format!("the {} pass", pass.name))?;
    }
    Ok(())
}
