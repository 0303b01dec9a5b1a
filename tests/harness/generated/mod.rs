//! Holds `-O0` and the optimised build to an independent model, on programs in all five languages.
//!
//! The [`generator`] makes a [`model`] of a program, the [`interpreter`] works out what it prints,
//! and the [`printer`] writes its source. Linking costs more than compiling, so one executable
//! includes a whole batch of programs.

mod generator;
mod interpreter;
mod language;
mod model;
mod printer;

use std::ops::RangeInclusive;

use libtest_mimic::{Failed, Trial};

use crate::programs;
use crate::scratch::Scratch;
use crate::seeds;

const DEFAULT_SEEDS: RangeInclusive<u64> = 1..=500;
const BATCH_SIZE: usize = 25;
const ROOT: &str = "batch.darn";

struct Case {
    seed: u64,
    file_name: String,
    source: String,
    expected: String,
}

pub fn trials() -> Vec<Trial> {
    seeds::trials("generated", DEFAULT_SEEDS, BATCH_SIZE, test)
}

fn test(seeds: &[u64]) -> Result<(), Failed> {
    let cases: Vec<Case> = seeds.iter().copied().map(Case::new).collect();
    let Err(together) = check_together(&cases) else { return Ok(()) };
    for case in &cases {
        let scratch = Scratch::with_file(&case.file_name, &case.source)?;
        check(&scratch, &case.file_name, &case.expected)
            .map_err(|failure| seeds::blame(&failure, case.seed, &case.file_name, &case.source))?;
    }
    let message = together.message().unwrap_or_default();
    Err(format!("the seeds {seeds:?} pass alone, but not in one executable: {message}").into())
}

fn check_together(cases: &[Case]) -> Result<(), Failed> {
    let root: String =
        cases.iter().map(|case| format!("include \"{}\";\n", case.file_name)).collect();
    let scratch = Scratch::with_file(ROOT, root)?;
    for case in cases {
        scratch.write(&case.file_name, &case.source)?;
    }
    let expected: String = cases.iter().map(|case| case.expected.as_str()).collect();
    check(&scratch, ROOT, &expected)
}

fn check(scratch: &Scratch, root: &str, expected: &str) -> Result<(), Failed> {
    for (name, flags) in [("plain", &["-O0"][..]), ("optimised", &[])] {
        scratch.build(root, name, flags)?;
        programs::run_without_leaks(&mut scratch.executable(name))?.prints(expected).map_err(
            |failure| format!("the {name} build: {}", failure.message().unwrap_or_default()),
        )?;
    }
    Ok(())
}

impl Case {
    fn new(seed: u64) -> Self {
        let (program, expected) = generator::generate(seed);
        let file_name = format!("seed_{seed}.{}", program.language.extension());
        Self { seed, file_name, source: printer::source(&program), expected }
    }
}
