//! How the commands show warnings, and `--deny-warnings`.

use libtest_mimic::{Failed, Trial};
use serde_json::Value;

use super::EXECUTABLE;
use crate::process;
use crate::scratch::Scratch;

const FILE: &str = "idle.darn";
/// Has one warning, at 2:1.
const IDLE: &str = "int[] xs = [2, 1];\nsort(xs);\nprint(xs);
bool test_length() { return len(xs) == 2; }\nint bench_length() { return len(xs); }\n";
const HEADING: &str = "warning[unused-result]: the result of `sort` is not used";

pub fn trials() -> Vec<Trial> {
    trials![
        every_command_warns_and_may_deny,
        each_format_has_the_name_and_the_fix,
        json_keeps_out_of_other_output,
        a_cached_program_warns_again,
        a_denied_warning_stops_the_program,
        errors_come_without_warnings,
        doc_explains_a_warning,
    ]
}

fn every_command_warns_and_may_deny() -> Result<(), Failed> {
    let scratch = Scratch::with_file(FILE, IDLE)?;
    let bench = ["bench", "--samples", "1", "--warm-up", "0"];
    for command in [&["check"][..], &["build"], &["run"], &["test"], &bench] {
        let denied = scratch.quintet(&[command, &["--deny-warnings", FILE]].concat())?;
        denied.has_status(1)?.reports(HEADING)?.reports("error: 1 warning, which `--deny")?;
        denied.require(!denied.output.contains("[2, 1]"), "the program ran")?;
    }
    scratch.holds_only(&[FILE])?;
    for command in [&["check"][..], &["build"], &["run"], &["test"], &bench] {
        let outcome = scratch.quintet(&[command, &[FILE]].concat())?;
        outcome.has_status(0)?.require(outcome.errors.starts_with(HEADING), "it does not warn")?;
    }
    Ok(())
}

fn each_format_has_the_name_and_the_fix() -> Result<(), Failed> {
    let scratch = Scratch::with_file(FILE, IDLE)?;
    let check = |format| scratch.quintet(&["check", FILE, "--message-format", format]);
    let fix = "a function never changes its arguments: write `xs = sort(xs)`";
    check("human")?.reports("idle.darn:2:1")?.reports(fix)?;
    assert_eq!(check("short")?.errors, format!("idle.darn:2:1: {HEADING}; {fix}\n"));
    let message: Value = serde_json::from_str(&check("json")?.reports_nothing()?.output)?;
    assert_eq!([&message["severity"], &message["name"]], ["warning", "unused-result"]);
    assert_eq!((&message["line"], &message["notes"][0]), (&2.into(), &fix.into()));
    Ok(())
}

fn json_keeps_out_of_other_output() -> Result<(), Failed> {
    let scratch = Scratch::with_file(FILE, IDLE)?;
    let json = ["--message-format", "json", FILE];
    scratch.quintet(&[&["run"], &json[..]].concat())?.prints("[2, 1]\n")?.reports("{\"file\"")?;
    let emitted = scratch.quintet(&[&["build", "--emit", "ir"], &json[..]].concat())?;
    emitted
        .reports("{\"file\"")?
        .require(!emitted.output.contains("severity"), "it is in the IR")?;
    Ok(())
}

fn a_cached_program_warns_again() -> Result<(), Failed> {
    let scratch = Scratch::with_file(FILE, IDLE)?;
    scratch.write("link", "echo >>links; exec cc \"$@\"")?;
    let run = || {
        let mut command = scratch.compiler(&["run", FILE]);
        command.env_remove("QUINTET_NO_CACHE").env("XDG_CACHE_HOME", scratch.path("cache"));
        process::run(command.env("CC", "sh link"))
    };
    let (first, second) = (run()?, run()?);
    second.has_status(0)?.prints("[2, 1]\n")?;
    assert_eq!((first.errors.matches(HEADING).count(), &first.errors), (1, &second.errors));
    assert_eq!(scratch.read("links")?, b"\n");
    Ok(())
}

fn a_denied_warning_stops_the_program() -> Result<(), Failed> {
    let source = "print(1)\nprint(read_csv('data.csv').n / 2)\n";
    let scratch = Scratch::with_file("halves.dave", source)?;
    scratch.build("halves.dave", EXECUTABLE, &["--deny-warnings"])?;
    scratch.write("data.csv", "n\n1.0\n")?;
    process::run(&mut scratch.executable(EXECUTABLE))?.prints("1\n[0.5]\n")?.reports_nothing()?;
    scratch.write("data.csv", "n\n1\n")?;
    let outcome = process::run(&mut scratch.executable(EXECUTABLE))?;
    outcome.has_status(1)?.prints("1\n")?.reports("warning[int-division]")?;
    outcome.reports("at halves.dave:2:30")?.reports("`--deny-warnings`")?;
    Ok(())
}

fn errors_come_without_warnings() -> Result<(), Failed> {
    let scratch = Scratch::with_file(FILE, format!("{IDLE}print(stranger);\n"))?;
    let outcome = scratch.quintet(&["check", FILE])?;
    outcome.has_status(1)?.require(!outcome.errors.contains("warning"), "it warns too")?;
    Ok(())
}

fn doc_explains_a_warning() -> Result<(), Failed> {
    let outcome = Scratch::empty()?.quintet(&["doc", "lost-change"])?;
    outcome.has_status(0)?.output_has("A parameter is a copy")?;
    outcome.require(!outcome.output.contains("int-division"), "it shows other warnings")?;
    Ok(())
}
