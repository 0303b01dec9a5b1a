//! A call that fails says why, and leaves the folder as it found it.

use std::fs;

use libtest_mimic::{Failed, Trial};

use super::{BROKEN, HELLO};
use crate::process::{self, Outcome};
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        error_in_the_program,
        missing_file,
        folder_as_source,
        unknown_extension,
        unknown_cpu,
        unknown_form,
        no_file_named,
        output_is_the_source,
        missing_linker,
    ]
}

const EARLIER_BUILD: &[u8] = b"an earlier build";

/// Builds `source` to the default output and over an earlier one, neither of which may change.
/// The folder holds only `entries`, which sort before `out`.
fn refuse_build(
    scratch: &Scratch,
    source: &str,
    entries: &[&str],
    attempt: impl Fn(&[&str]) -> Result<(), Failed>,
) -> Result<(), Failed> {
    attempt(&["build", source])?;
    scratch.holds_only(entries)?;
    scratch.write("out", EARLIER_BUILD)?;
    attempt(&["build", source, "-o", "out"])?;
    is_unchanged(scratch, "out", EARLIER_BUILD)?;
    scratch.holds_only(&[entries, &["out"]].concat())
}

/// Every subcommand refuses `source` with this status and text.
fn refuse_source(
    scratch: &Scratch,
    source: &str,
    entries: &[&str],
    status: i32,
    text: &str,
) -> Result<(), Failed> {
    let attempt = |arguments: &[&str]| is_one_message(&scratch.quintet(arguments)?, status, text);
    attempt(&["check", source])?;
    attempt(&["run", source])?;
    refuse_build(scratch, source, entries, attempt)
}

fn is_one_message(outcome: &Outcome, status: i32, text: &str) -> Result<(), Failed> {
    let messages = outcome.errors.lines().filter(|line| line.to_lowercase().starts_with("error"));
    outcome.has_status(status)?.prints("")?.reports(text)?;
    outcome.require(messages.count() == 1, "expected exactly one message")?;
    Ok(())
}

fn is_unchanged(scratch: &Scratch, name: &str, contents: &[u8]) -> Result<(), Failed> {
    if scratch.read(name)? == contents { Ok(()) } else { Err(format!("{name} was changed").into()) }
}

fn error_in_the_program() -> Result<(), Failed> {
    let scratch = Scratch::with_file("broken.darn", BROKEN)?;
    refuse_source(&scratch, "broken.darn", &["broken.darn"], 1, "broken.darn:2:7")
}

fn missing_file() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    refuse_source(&scratch, "absent.darn", &["hello.darn"], 2, "absent.darn")
}

fn folder_as_source() -> Result<(), Failed> {
    let scratch = Scratch::with_file("folder.darn/hello.darn", HELLO)?;
    refuse_source(&scratch, "folder.darn", &["folder.darn"], 2, "folder.darn")
}

fn unknown_extension() -> Result<(), Failed> {
    for source in ["hello.txt", "hello"] {
        refuse_source(&Scratch::with_file(source, HELLO)?, source, &[source], 2, source)?;
    }
    Ok(())
}

fn unknown_cpu() -> Result<(), Failed> {
    refuse_flag("--cpu", "abacus")
}

fn unknown_form() -> Result<(), Failed> {
    refuse_flag("--emit", "sonnet")
}

fn refuse_flag(flag: &str, value: &str) -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    refuse_build(&scratch, "hello.darn", &["hello.darn"], |arguments| {
        is_one_message(&scratch.quintet(&[arguments, &[flag, value]].concat())?, 2, value)
    })
}

fn no_file_named() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    for subcommand in ["build", "run", "check"] {
        scratch.quintet(&[subcommand])?.has_status(2)?.prints("")?;
    }
    scratch.holds_only(&["hello.darn"])
}

fn output_is_the_source() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    fs::create_dir(scratch.path("inner"))?;
    for output in ["hello.darn", "./hello.darn", "inner/../hello.darn"] {
        for flags in [&[][..], &["--emit", "ir"]] {
            let outcome =
                scratch.quintet(&[&["build", "hello.darn", "-o", output], flags].concat())?;
            is_one_message(&outcome, 2, "hello.darn")?;
            is_unchanged(&scratch, "hello.darn", HELLO.as_bytes())?;
        }
    }
    scratch.holds_only(&["hello.darn", "inner"])
}

fn missing_linker() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    let empty = tempfile::tempdir()?;
    let without_tools = |arguments: &[&str]| {
        process::run(scratch.compiler(arguments).env("PATH", empty.path()).env_remove("CC"))
    };
    let attempt = |arguments: &[&str]| is_one_message(&without_tools(arguments)?, 1, "linker");
    without_tools(&["check", "hello.darn"])?.has_status(0)?;
    attempt(&["run", "hello.darn"])?;
    refuse_build(&scratch, "hello.darn", &["hello.darn"], attempt)
}
