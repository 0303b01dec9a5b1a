//! Tests `-O0` and the optimised build against a reference interpreter, in all five languages.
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

use crate::process;
use crate::programs::NO_LEAKS;
use crate::scratch::Scratch;
use crate::seeds;

const DEFAULT_SEEDS: RangeInclusive<u64> = 1..=500;
const SEEDS_IN_A_TEST: usize = 100;
/// LLVM's time grows faster than a function's length, and it leaves a very long one unoptimised.
const BUILDS: [Build; 2] = [
    Build { name: "plain", flags: &["-O0"], batch_size: SEEDS_IN_A_TEST },
    Build { name: "optimised", flags: &[], batch_size: 20 },
];
const ROOT: &str = "batch.darn";

struct Build {
    name: &'static str,
    flags: &'static [&'static str],
    /// How many programs one executable holds.
    batch_size: usize,
}

struct Case {
    seed: u64,
    /// Names and texts, of which the last is the root.
    files: Vec<(String, String)>,
    expected: String,
}

pub fn trials() -> Vec<Trial> {
    seeds::trials("generated", DEFAULT_SEEDS, SEEDS_IN_A_TEST, test)
}

fn test(seeds: &[u64]) -> Result<(), Failed> {
    let cases: Vec<Case> = seeds.iter().copied().map(Case::new).collect();
    let scratch = Scratch::empty()?;
    for (name, text) in cases.iter().flat_map(|case| &case.files) {
        scratch.write(name, text)?;
    }
    for build in &BUILDS {
        for batch in cases.chunks(build.batch_size) {
            check_together(&scratch, build, batch)
                .map_err(|failure| narrow_down(&scratch, build, batch, failure))?;
        }
    }
    Ok(())
}

/// Bisects a batch that fails, to find the one program that causes it.
fn narrow_down(scratch: &Scratch, build: &Build, cases: &[Case], failure: Failed) -> Failed {
    if let [case] = cases {
        let listing = |(name, text): &(String, String)| format!("--- {name}\n{text}");
        let (first, others) = case.files.split_first().expect("a program has a file");
        let texts = first.1.clone() + &others.iter().map(listing).collect::<String>();
        return seeds::blame(&failure, case.seed, &first.0, &texts);
    }
    for half in cases.chunks(cases.len().div_ceil(2)) {
        if let Err(failure) = check_together(scratch, build, half) {
            return narrow_down(scratch, build, half, failure);
        }
    }
    let (first, last) = (cases[0].seed, cases[cases.len() - 1].seed);
    let message = failure.message().unwrap_or_default();
    format!("the seeds {first}..{last} fail only in one executable: {message}").into()
}

fn check_together(scratch: &Scratch, build: &Build, cases: &[Case]) -> Result<(), Failed> {
    let root: String = cases.iter().map(|case| format!("include \"{}\";\n", case.root())).collect();
    scratch.write(ROOT, root)?;
    let expected: String = cases.iter().map(|case| case.expected.as_str()).collect();
    scratch.build(ROOT, build.name, build.flags)?;
    run(scratch, build.name, &expected).map_err(|failure| {
        format!("the {} build: {}", build.name, failure.message().unwrap_or_default()).into()
    })
}

/// Random programs deserve warnings and notes, so only those may come before the count of leaks.
fn run(scratch: &Scratch, name: &str, expected: &str) -> Result<(), Failed> {
    let outcome = process::run(scratch.executable(name).env("QUINTET_CHECK_LEAKS", "1"))?;
    outcome
        .has_status(0)?
        .prints(expected)?
        .require(outcome.errors.ends_with(NO_LEAKS), "leaks")?;
    let is_remark =
        |line: &str| ["warning[", "note:", " "].iter().any(|start| line.starts_with(start));
    let mut lines = outcome.errors.lines().rev().skip(1).filter(|line| !line.is_empty());
    outcome.require(lines.all(is_remark), "standard error has more than warnings and notes")?;
    Ok(())
}

impl Case {
    fn new(seed: u64) -> Self {
        let (program, expected) = generator::generate(seed);
        Self { seed, files: printer::files(&program, &format!("seed_{seed}")), expected }
    }

    fn root(&self) -> &str {
        &self.files.last().expect("a program has a file").0
    }
}
