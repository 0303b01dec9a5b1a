//! The IR's transformations, run from one list.

mod callbacks;
mod declarations;
mod effects;
mod maps;
mod ownership;
mod registers;
mod row_lengths;
mod stack;
mod unsharing;

use crate::ir::{self, Program};

pub struct Settings {
    pub optimise: bool,
    /// Whether to check the IR after each pass.
    pub verify: bool,
}

type Pass = fn(&mut Program, &Settings);

/// Each with its name, and whether `-O0` leaves it out.
const PASSES: &[(&str, bool, Pass)] = &[
    ("row lengths", false, |program, _| row_lengths::run(program)),
    ("callbacks", false, callbacks::run),
    ("declarations", false, |program, _| declarations::run(program)),
    ("stack", false, |program, _| stack::run(program)),
    ("maps", false, |program, _| maps::run(program)),
    ("registers", true, |program, _| registers::run(program)),
    ("ownership", false, |program, _| ownership::run(program)),
    ("unsharing", true, |program, _| unsharing::run(program)),
];

/// An error names the pass that broke a rule of the IR.
pub fn run(program: &mut Program, settings: &Settings) -> Result<(), String> {
    let check = |program: &Program, stage: &str| match settings.verify {
        true => ir::verify(program).map_err(|rule| format!("after {stage}, {rule}")),
        false => Ok(()),
    };
    check(program, "checking")?;
    for (name, _, pass) in
        PASSES.iter().filter(|(_, is_optimisation, _)| settings.optimise || !is_optimisation)
    {
        pass(program, settings);
        check(program, &format!("the {name} pass"))?;
    }
    Ok(())
}
