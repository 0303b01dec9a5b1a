//! Tests of the `quintet` command, and of its executables as the system sees them.

use libtest_mimic::{Failed, Trial};

use crate::scratch::Scratch;

/// Makes a trial of each function, named after it and its module.
macro_rules! trials {
    ($($function:ident),* $(,)?) => {{
        let module = module_path!().split_once("::").map_or("", |(_crate, module)| module);
        vec![$(libtest_mimic::Trial::test(format!("{module}::{}", stringify!($function)), $function)),*]
    }};
}

mod benchmarks;
mod build;
mod build_systems;
mod caching;
mod check;
mod debugging;
mod depfiles;
mod executables;
mod limits;
mod linking;
mod mishaps;
mod reference;
mod refusals;
mod run;
mod source_text;
mod testing;
mod warnings;
mod writes;

const HELLO: &str = "print(\"hello\");\n";
/// Has one error, at 2:7.
const BROKEN: &str = "int known = 1;\nprint(stranger);\n";

const EXECUTABLE: &str = "program";

/// A folder with this DARN program and its executable.
fn build(source: &str) -> Result<Scratch, Failed> {
    let scratch = Scratch::with_file("program.darn", source)?;
    scratch.quintet(&["build", "program.darn", "-o", EXECUTABLE])?.has_status(0)?;
    Ok(scratch)
}

pub fn trials() -> Vec<Trial> {
    [
        benchmarks::trials,
        build::trials,
        build_systems::trials,
        caching::trials,
        check::trials,
        debugging::trials,
        depfiles::trials,
        executables::trials,
        limits::trials,
        linking::trials,
        mishaps::trials,
        reference::trials,
        refusals::trials,
        run::trials,
        source_text::trials,
        testing::trials,
        warnings::trials,
        writes::trials,
    ]
    .into_iter()
    .flat_map(|trials| trials())
    .collect()
}
