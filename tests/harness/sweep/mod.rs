//! Tries every library function and operator on every kind of value.
//!
//! The only outcomes allowed are a result, or an error with a place: at compile time or at run time.
//! A seed takes one language and a fifth of the cases, so five seeds in a row try each case once,
//! and twenty-five try each in every language.

mod cases;
mod program;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use libtest_mimic::{Failed, Trial};

use crate::process::{self, Outcome};
use crate::programs::NO_LEAKS;
use crate::scratch::Scratch;
use crate::seeds;
use cases::Case;
use program::{LANGUAGES, Language};

const DEFAULT_SEEDS: RangeInclusive<u64> = 1..=5;
/// Enough to make linking cheap, and few enough to keep each compilation short.
const CASES_IN_A_PROGRAM: usize = 1500;
const EXECUTABLE: &str = "program";

pub fn trials() -> Vec<Trial> {
    seeds::trials("sweep", DEFAULT_SEEDS, 1, |seeds| seeds.iter().try_for_each(|&seed| test(seed)))
}

fn test(seed: u64) -> Result<(), Failed> {
    let (seed, count) = (seed as usize, LANGUAGES.len());
    let language = &LANGUAGES[seed % count];
    let cases: Vec<Case> =
        cases::all()?.into_iter().skip((seed + seed / count) % count).step_by(count).collect();
    let mut tally = Tally::default();
    for cases in cases.chunks(CASES_IN_A_PROGRAM) {
        try_together(language, cases.iter().collect(), &mut tally)?;
    }
    // A mistake in the code around the cases would make every case a compile error.
    if tally.results < cases.len() / 10 {
        tally.faults.push(format!("only {} of {} cases have a result", tally.results, cases.len()));
    }
    match tally.faults.is_empty() {
        true => Ok(()),
        false => Err(format!("in {}:\n{}", language.file, tally.faults.join("\n")).into()),
    }
}

#[derive(Default)]
struct Tally {
    results: usize,
    faults: Vec<String>,
}

/// Drops the cases that get a compile error, and runs the others.
fn try_together(
    language: &Language,
    mut cases: Vec<&Case>,
    tally: &mut Tally,
) -> Result<(), Failed> {
    let scratch = Scratch::empty()?;
    program::SUPPORT.iter().try_for_each(|(name, text)| scratch.write(name, text))?;
    loop {
        scratch.write(language.file, language.source(&cases))?;
        let build = ["build", language.file, "-o", EXECUTABLE, "-O0", "--message-format", "json"];
        let outcome = scratch.quintet(&build);
        let refused = outcome.as_ref().map(refused_cases).unwrap_or_default();
        match outcome {
            Ok(outcome) if outcome.status.success() => break,
            Ok(outcome) if outcome.errors.is_empty() && !refused.is_empty() => {
                let numbered = cases.into_iter().enumerate();
                let kept = numbered.filter(|(number, _)| !refused.contains(number));
                cases = kept.map(|(_, case)| case).collect();
            }
            // A crash names no case, so bisect to find it.
            _ if cases.len() > 1 => {
                let later = cases.split_off(cases.len() / 2);
                try_together(language, cases, tally)?;
                return try_together(language, later, tally);
            }
            outcome => {
                let said =
                    outcome.map_or_else(|failure| format!("{failure:?}"), |own| own.to_string());
                tally.faults.push(format!(
                    "{}: the compiler failed\n{said}",
                    cases.first().ok_or(said.clone())?
                ));
                return Ok(());
            }
        }
    }
    for (number, case) in cases.iter().enumerate() {
        let mut command = scratch.executable(EXECUTABLE);
        let outcome =
            process::run(command.arg(number.to_string()).env("QUINTET_CHECK_LEAKS", "1"))?;
        let errors = &outcome.errors;
        let is_allowed = match outcome.status.code() {
            Some(0) => errors.ends_with(NO_LEAKS),
            Some(1) => {
                errors.contains(&format!("\n  at {}:", language.file)) && !errors.contains("bug")
            }
            _ => false,
        };
        tally.results += usize::from(outcome.status.success());
        tally.faults.extend((!is_allowed).then(|| format!("{case}\n{outcome}")));
    }
    Ok(())
}

/// Finds the refused cases by the lines of the errors, which must all lie in cases.
fn refused_cases(outcome: &Outcome) -> BTreeSet<usize> {
    let messages = outcome.output.lines().map(serde_json::from_str::<serde_json::Value>);
    let case = |message: serde_json::Result<serde_json::Value>| {
        let message = message
            .ok()
            .filter(|own| own["file"].as_str().is_some_and(|file| file.starts_with("sweep")))?;
        program::case_at(message["line"].as_u64()? as usize)
    };
    messages.map(case).collect::<Option<_>>().unwrap_or_default()
}
