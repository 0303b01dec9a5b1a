//! The IR's transformations, run from one list.

mod callbacks;
mod column_pruning;
mod declarations;
mod effects;
mod fusion;
mod inlining;
mod loops;
mod maps;
mod ownership;
mod promote_globals;
mod ranges;
mod row_lengths;
mod small;
mod stack;
mod tails;
mod unchecked;
mod unsharing;
mod use_counts;

use quintet_frontend::ir::{self, Program, VectorUnit};

pub struct Settings {
    pub optimise: bool,
    /// Whether to check the IR after each pass.
    pub verify: bool,
    pub explains: bool,
    pub is_checked: bool,
    pub is_debugged: bool,
    pub is_fast_math: bool,
    /// Those to compile loops for, widest first.
    pub vector_units: Vec<VectorUnit>,
    /// Whether the processor may lack them, so that the program has to ask.
    pub chooses_vectors: bool,
}

type Pass = fn(&mut Program, &Settings);

/// Each with its name, and whether `-O0` leaves it out.
const PASSES: &[(&str, bool, Pass)] = &[
    ("row lengths", false, |program, _| row_lengths::run(program)),
    ("ranges", false, |program, _| ranges::run(program)),
    ("callbacks", false, callbacks::run),
    ("declarations", false, |program, _| declarations::run(program)),
    ("stack", false, |program, _| stack::run(program)),
    ("unchecked", false, |program, settings| {
        if !settings.is_checked {
            unchecked::run(program)
        }
    }),
    ("column pruning", false, |program, settings| column_pruning::run(program, settings.optimise)),
    ("inlining", true, inlining::run),
    ("fusion", true, |program, _| fusion::run(program)),
    ("maps", false, |program, _| maps::run(program)),
    ("small matrices", true, |program, _| small::run(program)),
    ("ownership", false, |program, _| ownership::run(program)),
    ("unsharing", true, |program, _| unsharing::run(program)),
    ("loops", true, loops::run),
    ("promote globals", true, |program, _| promote_globals::run(program)),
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

#[cfg(test)]
mod tests {
    use std::path::Path;

    fn check_sources(folder: &Path) {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                check_sources(&path);
                continue;
            }
            let source = std::fs::read_to_string(&path).unwrap();
            let code = source.split("#[cfg(test)]").next().unwrap();
            for text in ["\"quintet_", ".symbol()", "ExternalName::Other", ".kernel", "name == \""]
            {
                assert!(!code.contains(text), "{} has `{text}`", path.display());
            }
        }
    }

    /// A match on text goes on compiling after a rename. `LibCall`, `TableOp` and `Intrinsic` do not.
    #[test]
    fn no_pass_knows_a_function_by_its_text() {
        check_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/passes"));
    }
}
