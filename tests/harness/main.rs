//! Runs the test programs, the diagnostics snapshots, the programs in the documents, the tests of
//! the `quintet` command and the tests on generated programs.
//!
//! Adding a test is adding a file under `tests/programs` or `tests/diagnostics`. The comments
//! with which a program states its result are listed in [`expectations`].

mod callbacks;
mod command;
mod diagnostics;
mod dice;
mod discovery;
mod documents;
mod expectations;
mod generated;
mod listing;
mod nests;
mod process;
mod programs;
mod scratch;
mod seeds;
mod sweep;

use std::process::ExitCode;

use libtest_mimic::Arguments;

fn main() -> ExitCode {
    // The longest tests start first, so that no processor waits for one of them at the end.
    let mut trials = sweep::trials();
    trials.extend(generated::trials());
    trials.extend(nests::trials());
    trials.extend(callbacks::trials());
    trials.extend(command::trials());
    trials.extend(programs::trials());
    trials.extend(documents::trials());
    trials.extend(diagnostics::trials());
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
