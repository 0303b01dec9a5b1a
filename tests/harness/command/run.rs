//! What `quintet run` passes to a program, and back from it.

use libtest_mimic::{Failed, Trial};

use super::HELLO;
use crate::process;
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        leaves_no_file,
        passes_on_arguments,
        takes_options_after_the_file,
        passes_on_input,
        passes_on_the_status,
        passes_on_an_error
    ]
}

fn leaves_no_file() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    for arguments in [&["run", "hello.darn"][..], &["run", "hello.darn", "-O0"]] {
        scratch.quintet(arguments)?.has_status(0)?.prints("hello\n")?.reports_nothing()?;
    }
    scratch.holds_only(&["hello.darn"])
}

fn passes_on_arguments() -> Result<(), Failed> {
    let scratch =
        Scratch::with_file("echo.darn", "print(option(\"size\", 1, \"how large\"), args());\n")?;
    let outcome = scratch.quintet(&["run", "echo.darn", "--", "two words", "--size", "4", "é"])?;
    outcome.has_status(0)?.prints("4 [\"two words\", \"é\"]\n")?;
    Ok(())
}

fn takes_options_after_the_file() -> Result<(), Failed> {
    let scratch = Scratch::with_file("echo.darn", "print(args());\n")?;
    let outcome = scratch.quintet(&["run", "echo.darn", "-O0", "--explain", "word", "-O1"])?;
    outcome.prints("[\"word\", \"-O1\"]\n")?.reports("-O0 optimises no loops")?;
    Ok(())
}

fn passes_on_input() -> Result<(), Failed> {
    let scratch = Scratch::with_file("count.darn", "print(rows(read_csv(\"-\")));\n")?;
    let mut compiler = scratch.compiler(&["run", "count.darn"]);
    process::run_with_input(&mut compiler, "a,b\n1,2\n3,4\n")?.has_status(0)?.prints("2\n")?;
    Ok(())
}

fn passes_on_the_status() -> Result<(), Failed> {
    let scratch = Scratch::with_file("status.darn", "int main() { return 42; }\n")?;
    scratch.quintet(&["run", "status.darn"])?.has_status(42)?.reports_nothing()?;
    Ok(())
}

fn passes_on_an_error() -> Result<(), Failed> {
    let scratch =
        Scratch::with_file("stop.darn", "print(\"started\");\nprint(1 / len(args()));\n")?;
    scratch
        .quintet(&["run", "stop.darn"])?
        .has_status(1)?
        .prints("started\n")?
        .reports("at stop.darn:2:")?;
    Ok(())
}
