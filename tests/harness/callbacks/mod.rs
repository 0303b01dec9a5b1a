//! Tests the pruned dispatch of an optimised build against that of `-O0`, on generated programs.

mod expressions;
mod generator;
mod statements;

use std::ops::RangeInclusive;

use libtest_mimic::{Failed, Trial};

use crate::process::Outcome;
use crate::programs;
use crate::scratch::Scratch;
use crate::seeds;

const DEFAULT_SEEDS: RangeInclusive<u64> = 1..=40;
const BATCH_SIZE: usize = 5;
const SOURCE: &str = "generated.dcl";
/// Fewer firings than this say little about their order.
const LIVELY_FIRINGS: usize = 5;

pub fn trials() -> Vec<Trial> {
    seeds::trials("callbacks", DEFAULT_SEEDS, BATCH_SIZE, test)
}

fn test(seeds: &[u64]) -> Result<(), Failed> {
    let mut lively = 0;
    for &seed in seeds {
        let program = generator::program(seed);
        let firings =
            compare(&program).map_err(|failure| seeds::blame(&failure, seed, SOURCE, &program))?;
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
    scratch.build(SOURCE, name, flags)?;
    programs::run_without_leaks(&mut scratch.executable(name))
}
