//! Tests that the loop optimiser gives the same bits as `-O0`, on generated loop nests.
//!
//! A nest starts as one of the [`shapes`] or as [`random`] loops, and goes through [`mutations`].
//! [`edges`] and [`footprint`] then keep its subscripts in range, and [`growth`] its ints.

mod chains;
mod edges;
mod faults;
mod footprint;
mod function;
mod growth;
mod loops;
mod model;
mod mutations;
mod program;
mod random;
mod shapes;
mod small;

use std::ops::RangeInclusive;

use libtest_mimic::{Failed, Trial};

use crate::process::{self, Outcome};
use crate::programs;
use crate::scratch::Scratch;
use crate::seeds;
use program::Program;

const DEFAULT_SEEDS: RangeInclusive<u64> = 1..=12;
const BATCH_SIZE: usize = 3;
/// Infinities and NaNs hide the order of the operations that made them.
const UNBOUNDED: [&str; 3] = ["unbounded", "inf", "NaN"];

pub fn trials() -> Vec<Trial> {
    seeds::trials("nests", DEFAULT_SEEDS, BATCH_SIZE, test)
}

fn test(seeds: &[u64]) -> Result<(), Failed> {
    let mut output = String::new();
    for &seed in seeds {
        let program = program::generate(seed);
        output += &compare(&program, cpu(seed))
            .map_err(|failure| seeds::blame(&failure, seed, program.file_name, &program.source))?;
    }
    let is_unbounded = |line: &&str| UNBOUNDED.iter().any(|word| line.contains(word));
    let (unbounded, all) = (output.lines().filter(is_unbounded).count(), output.lines().count());
    if unbounded * 4 >= all {
        return Err(format!("{unbounded} of {all} results are not finite").into());
    }
    Ok(())
}

fn cpu(seed: u64) -> &'static str {
    match seed % 3 {
        0 => "portable",
        #[cfg(target_arch = "x86_64")]
        1 if is_x86_feature_detected!("avx2") => "x86-64-v3",
        _ => "native",
    }
}

/// Gives the output on which the builds agree.
fn compare(program: &Program, cpu: &str) -> Result<String, Failed> {
    let scratch = Scratch::with_file(program.file_name, &program.source)?;
    scratch.write(program::SUPPORT, include_str!("support.darn"))?;
    scratch.build(program.file_name, "plain", &["-O0"])?;
    scratch.build(program.file_name, cpu, &["--cpu", cpu])?;
    let plain = run(&scratch, program, "plain", "1")?;
    for threads in ["1", "2"] {
        let check = || run(&scratch, program, cpu, threads)?.prints(&plain.output).map(drop);
        check().map_err(|failure| {
            let message = failure.message().unwrap_or_default();
            format!("with --cpu {cpu} and QUINTET_THREADS={threads}: {message}")
        })?;
    }
    Ok(plain.output)
}

fn run(scratch: &Scratch, program: &Program, name: &str, threads: &str) -> Result<Outcome, Failed> {
    let mut executable = scratch.executable(name);
    executable.env("QUINTET_THREADS", threads);
    let Some(fault) = &program.fault else { return programs::run_without_leaks(&mut executable) };
    let outcome = process::run(&mut executable)?;
    let place = format!("at {}:{}:", program.file_name, fault.line);
    outcome.has_status(1)?.reports(fault.cause)?.reports(&place)?;
    Ok(outcome)
}
