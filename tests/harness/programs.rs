//! Builds and runs each program under `tests/programs`, and holds it to the result that it states.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use crate::discovery::{self, Source};
use crate::expectations::Expectations;
use crate::process::{self, Outcome, is_under_memcheck};
use crate::scratch::Scratch;

const EXECUTABLE: &str = "program";
pub const NO_LEAKS: &str = "leak check: 0 values still allocated\n";

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Unoptimised,
    Optimised,
}

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for source in discovery::sources("programs") {
        for (level, label) in [(Level::Unoptimised, "O0"), (Level::Optimised, "optimised")] {
            let source = source.clone();
            trials.push(Trial::test(format!("{}::{label}", source.name), move || {
                test(&source, level)
            }));
        }
    }
    trials
}

/// Runs a program that must reach its end with nothing allocated.
pub fn run_without_leaks(executable: &mut Command) -> Result<Outcome, Failed> {
    let outcome = process::run(executable.env("QUINTET_CHECK_LEAKS", "1"))?;
    outcome.require(outcome.status.success(), format!("{executable:?} failed"))?;
    outcome.require(outcome.errors == NO_LEAKS, format!("{executable:?} leaks"))?;
    Ok(outcome)
}

fn test(source: &Source, level: Level) -> Result<(), Failed> {
    let expectations = Expectations::parse(&fs::read_to_string(&source.path)?)?;
    let scratch = Scratch::with_source(source)?;
    let build = |flags: &[&str]| {
        let mut compiler = scratch.compiler(&["build", source.file_name()]);
        compiler.args(flags).args(&expectations.build_flags);
        if is_under_memcheck() {
            compiler.env("CC", memcheck_file("cc"));
        }
        if level == Level::Unoptimised {
            compiler.arg("-O0");
        }
        let outcome = process::run(&mut compiler)?;
        outcome.require(outcome.status.success(), "did not compile")?;
        Ok::<_, Failed>(outcome)
    };

    let built = build(&["-o", EXECUTABLE])?;
    let mut executable = scratch.executable(EXECUTABLE);
    if is_under_memcheck() {
        executable = under_valgrind(&executable, &expectations);
    }
    check_run(&mut executable, source.file_name(), &expectations, &built)?;

    if level == Level::Optimised && expectations.covers_ir() {
        let emit = || build(&["--emit", "ir", "--explain"]);
        let outcome = emit()?;
        emit()?.prints(&outcome.output).map_err(|failure| {
            format!("a second build gave other IR: {}", failure.message().unwrap_or_default())
        })?;
        for (subject, whole, wanted, unwanted) in [
            ("IR", &outcome.output, &expectations.ir_has, &expectations.ir_lacks),
            ("explanation", &outcome.errors, &expectations.explained, &expectations.not_explained),
        ] {
            for text in wanted {
                outcome.require(whole.contains(text), format!("the {subject} lacks `{text}`"))?;
            }
            for text in unwanted {
                outcome.require(!whole.contains(text), format!("the {subject} has `{text}`"))?;
            }
        }
    }
    Ok(())
}

/// Runs the executable that was built from `file_name`, as that file's comments say.
pub fn check_run(
    executable: &mut Command,
    file_name: &str,
    expectations: &Expectations,
    build: &Outcome,
) -> Result<(), Failed> {
    executable
        .args(&expectations.arguments)
        .env("QUINTET_CHECK_LEAKS", "1")
        .envs(expectations.environment.iter().cloned());
    let mut outcome = process::run_with_input(executable, &expectations.input)?;

    outcome.has_status(expectations.status())?.prints(&expectations.output)?;
    expectations.check_warnings(&format!("{}{}", build.errors, outcome.errors))?;
    if let Some(line) = expectations.stop_line {
        outcome.reports("error: ")?.reports(&format!("at {file_name}:{line}:"))?;
    }
    if expectations.reaches_its_end() {
        let fault = format!("standard error does not end with {NO_LEAKS:?}");
        outcome.require(outcome.errors.ends_with(NO_LEAKS), fault)?;
        // The report is not the program's own text, so it must not satisfy an expectation.
        outcome.errors.truncate(outcome.errors.len() - NO_LEAKS.len());
    }
    // Otherwise the place in `overflow.darn` would pass for the word `overflow`.
    let nameless = outcome.errors.replace(file_name, "");
    for text in &expectations.errors {
        let errors = if text.contains(file_name) { &outcome.errors } else { &nameless };
        outcome.require(errors.contains(text), format!("standard error lacks `{text}`"))?;
    }
    Ok(())
}

fn memcheck_file(name: &str) -> PathBuf {
    discovery::root().join("tests/memcheck").join(name)
}

fn under_valgrind(executable: &Command, expectations: &Expectations) -> Command {
    // A program that stops early frees nothing, and may have let go of values on its way out.
    let leaks =
        if expectations.reaches_its_end() { "--leak-check=full" } else { "--leak-check=no" };
    let valgrind = [
        "valgrind",
        "--quiet",
        leaks,
        "--error-exitcode=99",
        "--errors-for-leak-kinds=definite",
        "--show-leak-kinds=definite",
        &format!("--suppressions={}", memcheck_file("suppressions").display()),
    ];
    process::wrapped(&valgrind, executable)
}
