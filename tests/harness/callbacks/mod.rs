//! Holds the pruned dispatch of an optimised build to the plain one of `-O0`, on generated programs.
//!
//! `QUINTET_SEEDS=first..last` chooses the seeds, with both ends included.

mod expressions;
mod generator;
mod statements;

use std::env;
use std::ops::RangeInclusive;

use libtest_mimic::{Failed, Trial};

use crate::process::{self, Outcome};
use crate::programs::NO_LEAKS;
use crate::scratch::Scratch;

const DEFAULT_SEEDS: RangeInclusive<u64> = 1..=40;
const BATCH_SIZE: usize = 5;
const SOURCE: &str = "generated.dcl";
/// Fewer firings than this say little about their order.
const LIVELY_FIRINGS: usize = 5;

pub fn trials() -> Vec<Trial> {
    let seeds: Vec<u64> = seeds().collect();
    seeds
        .chunks(BATCH_SIZE)
        .map(|batch| {
            let name = format!("callbacks::seeds_{}_to_{}", batch[0], batch[batch.len() - 1]);
            let batch = batch.to_vec();
            Trial::test(name, move || test(&batch))
        })
        .collect()
}

fn seeds() -> RangeInclusive<u64> {
    let Ok(text) = env::var("QUINTET_SEEDS") else { return DEFAULT_SEEDS };
    text.split_once("..")
        .and_then(|(first, last)| Some(first.parse().ok()?..=last.parse().ok()?))
        .filter(|seeds| !seeds.is_empty())
        .unwrap_or_else(|| panic!("QUINTET_SEEDS takes first..last, not `{text}`"))
}

fn test(seeds: &[u64]) -> Result<(), Failed> {
    let mut lively = 0;
    for &seed in seeds {
        let program = generator::program(seed);
        let firings = compare(&program).map_err(|failure| {
            let message = failure.message().unwrap_or_default();
            format!("seed {seed}: {message}\n--- {SOURCE}\n{program}")
        })?;
        lively += usize::from(firings >= LIVELY_FIRINGS);
    }
    if lively < seeds.len() / 2 {
        return Err(format!("only {lively} of the seeds {seeds:?} fire callbacks").into());
    }
    Ok(())
}

/// Gives the number of firings on which the two builds agree.
fn compare(program: &str) -> Result<usize, Failed> {
    let scratch = Scratch::with_file(SOURCE, program)?;
    let plain = build_and_run(&scratch, "plain", &["-O0"])?;
    build_and_run(&scratch, "pruned", &[])?.prints(&plain.output)?;
    Ok(plain.output.lines().filter(|line| line.starts_with(generator::FIRING)).count())
}

fn build_and_run(scratch: &Scratch, name: &str, flags: &[&str]) -> Result<Outcome, Failed> {
    let build = process::run(scratch.compiler(&["build", SOURCE, "-o", name]).args(flags))?;
    build.require(build.status.success(), format!("the {name} build failed"))?;
    let outcome = process::run(scratch.executable(name).env("QUINTET_CHECK_LEAKS", "1"))?;
    outcome.require(outcome.status.success(), format!("the {name} program failed"))?;
    outcome.require(outcome.errors == NO_LEAKS, format!("the {name} program leaks"))?;
    Ok(outcome)
}
