//! How a built executable behaves towards the system that runs it.

use std::io;
use std::os::unix::process::ExitStatusExt;

use libtest_mimic::{Failed, Trial};

use super::{EXECUTABLE, HELLO, build};
use crate::process;

pub fn trials() -> Vec<Trial> {
    trials![
        is_static,
        is_small,
        runs_with_an_empty_environment,
        ends_quietly_on_a_closed_pipe,
        flushes_output_before_an_error,
        writes_long_output_whole,
        lists_its_options,
    ]
}

/// A dynamic executable names its loader in one of its ELF program headers.
fn is_static() -> Result<(), Failed> {
    const INTERPRETER: usize = 3;
    let bytes = build(HELLO)?.read(EXECUTABLE)?;
    if !bytes.starts_with(b"\x7fELF\x02\x01") {
        return Err("not a 64-bit little-endian ELF file".into());
    }
    let field = |offset: usize, size: usize| {
        bytes[offset..offset + size].iter().rfold(0, |value, &byte| value << 8 | usize::from(byte))
    };
    let (first_header, header_size, header_count) = (field(32, 8), field(54, 2), field(56, 2));
    if (0..header_count).any(|index| field(first_header + index * header_size, 4) == INTERPRETER) {
        return Err("the executable asks for a dynamic loader".into());
    }
    Ok(())
}

fn is_small() -> Result<(), Failed> {
    const LIMIT: usize = 1_500_000;
    match build(HELLO)?.read(EXECUTABLE)?.len() {
        ..=LIMIT => Ok(()),
        size => Err(format!("hello takes {size} bytes, more than {LIMIT}").into()),
    }
}

fn runs_with_an_empty_environment() -> Result<(), Failed> {
    let scratch = build(HELLO)?;
    process::run(scratch.executable(EXECUTABLE).env_clear())?
        .has_status(0)?
        .prints("hello\n")?
        .reports_nothing()?;
    Ok(())
}

fn ends_quietly_on_a_closed_pipe() -> Result<(), Failed> {
    const BROKEN_PIPE: i32 = 13;
    let scratch = build("while (true) print(\"again\");\n")?;
    let (reader, writer) = io::pipe()?;
    drop(reader);
    let errors = tempfile::tempfile()?;
    let mut executable = scratch.executable(EXECUTABLE);
    let status =
        process::finish(executable.stdout(writer).stderr(errors.try_clone()?), &[&errors])?;
    let errors = process::contents(errors)?;
    if !errors.is_empty() || status.signal().is_some_and(|signal| signal != BROKEN_PIPE) {
        return Err(format!("ended with {status}\n{errors}").into());
    }
    Ok(())
}

fn flushes_output_before_an_error() -> Result<(), Failed> {
    let scratch = build("print(\"first\");\nprint(1 / len(args()));\n")?;
    // One file for both streams shows the order in which they were written.
    let both = tempfile::tempfile()?;
    let mut executable = scratch.executable(EXECUTABLE);
    process::finish(executable.stdout(both.try_clone()?).stderr(both.try_clone()?), &[&both])?;
    let text = process::contents(both)?;
    if !text.starts_with("first\nerror: ") {
        return Err(format!("expected the output and then the error, but found\n{text}").into());
    }
    Ok(())
}

fn writes_long_output_whole() -> Result<(), Failed> {
    let scratch = build(
        "string line = \"é\";\n\
         for (int i = 0; i < 18; i++) line += line;\n\
         for (int i = 0; i < 30000; i++) print(i);\n\
         print(line);\n",
    )?;
    let mut expected: String = (0..30_000).map(|number| number.to_string() + "\n").collect();
    expected.extend(["é".repeat(1 << 18), "\n".into()]);
    let outcome = process::run(&mut scratch.executable(EXECUTABLE))?;
    if !outcome.status.success() || outcome.output != expected {
        let sizes = format!("{} bytes for {}", outcome.output.len(), expected.len());
        return Err(format!("the output differs: {sizes}, {}", outcome.status).into());
    }
    Ok(())
}

fn lists_its_options() -> Result<(), Failed> {
    let scratch = build(
        "print(\"under way\");\n\
         string place() { return option(\"place\", \"here\", \"where to look\"); }\n\
         print(option(\"depth\", 3, \"how far to dig\"), place());\n",
    )?;
    let outcome = process::run(scratch.executable(EXECUTABLE).arg("--help"))?;
    outcome.has_status(0)?.require(!outcome.output.contains("under way"), "the program ran")?;
    for text in ["--place", "where to look", "--depth", "how far to dig"] {
        outcome.output_has(text)?;
    }
    Ok(())
}
