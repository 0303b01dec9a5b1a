//! The IR's transformations, run from one list.

mod callbacks;
mod declarations;
mod effects;
mod maps;
mod ownership;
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

const PASSES: &[(&str, Pass)] = &[
    ("row lengths", |program, _| row_lengths::run(program)),
    ("callbacks", callbacks::run),
    ("declarations", |program, _| declarations::run(program)),
    ("stack", |program, _| stack::run(program)),
    ("maps", |program, _| maps::run(program)),
    ("ownership", |program, _| ownership::run(program)),
    ("unsharing", |program, settings| {
        if settings.optimise {
            unsharing::run(program)
        }
    }),
];

/// An error names the pass that broke a rule of the IR.
pub fn run(program: &mut Program, settings: &Settings) -> Result<(), String> {
    let check = |program: &Program, stage: &str| match settings.verify {
        true => ir::verify(program).map_err(|rule| format!("after {stage}, {rule}")),
        false => Ok(()),
    };
    check(program, "checking")?;
    for (name, pass) in PASSES {
        pass(program, settings);
        check(program, &format!("the {name} pass"))?;
    }
    Ok(())
}
