//! When `quintet run` and scripts compile again, and when they do not.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use super::HELLO;
use crate::process::{self, Outcome};
use crate::scratch::Scratch;

pub fn trials() -> Vec<Trial> {
    trials![
        follows_the_source_its_includes_and_its_samples,
        follows_the_flags_and_the_compiler,
        runs_without_a_usable_cache,
        removes_the_oldest_entries,
        runs_scripts,
        follows_a_link_to_a_script,
    ]
}

/// Runs with a cache, and says whether anything was linked.
fn run(scratch: &Scratch, mut command: Command) -> Result<(Outcome, bool), Failed> {
    scratch.write("link", "touch linked; exec cc \"$@\"")?;
    command.env_remove("QUINTET_NO_CACHE").env("XDG_CACHE_HOME", scratch.path("cache"));
    let outcome = process::run(command.env("CC", "sh link"))?;
    Ok((outcome, fs::remove_file(scratch.path("linked")).is_ok()))
}

fn expect(scratch: &Scratch, command: Command, output: &str, compiles: bool) -> Result<(), Failed> {
    let (outcome, has_linked) = run(scratch, command)?;
    outcome.has_status(0)?.prints(output)?.reports_nothing()?;
    outcome.require(has_linked == compiles, format!("whether it compiled is not {compiles}"))?;
    Ok(())
}

fn follows_the_source_its_includes_and_its_samples() -> Result<(), Failed> {
    let source = "include \"part.darn\";\nprint(part(), read_csv(\"data.csv\", like: \"sample.csv\").size);\n";
    let scratch = Scratch::with_file("root.darn", source)?;
    scratch.write("part.darn", "int part() { return 1; }\n")?;
    scratch.write("sample.csv", "size\n111\n")?;
    scratch.write("data.csv", "size\n5\n")?;
    let command = || scratch.compiler(&["run", "root.darn"]);
    expect(&scratch, command(), "1 [5]\n", true)?;
    for (file, content, output, compiles) in [
        ("data.csv", "size\n6\n", "1 [6]\n", false),
        ("part.darn", "int part() { return 2; }\n", "2 [6]\n", true),
        ("sample.csv", "size\n1.5\n", "2 [6.0]\n", true),
        ("root.darn", HELLO, "hello\n", true),
        ("root.darn", HELLO, "hello\n", false),
        ("root.darn", &format!("{source}\n"), "2 [6.0]\n", true),
    ] {
        scratch.write(file, content)?;
        expect(&scratch, command(), output, compiles)?;
    }
    fs::remove_file(scratch.path("part.darn"))?;
    run(&scratch, command())?.0.has_status(1)?.reports("cannot read `part.darn`")?;
    Ok(())
}

fn follows_the_flags_and_the_compiler() -> Result<(), Failed> {
    let scratch = Scratch::with_file("echo.darn", "print(args());\n")?;
    for (words, output, compiles) in [
        (&["a"][..], "[\"a\"]\n", true),
        (&["b"], "[\"b\"]\n", false),
        (&["-O0"], "[]\n", true),
        (&["--cpu", "portable"], "[]\n", true),
        (&["-O0", "--", "-O0"], "[\"-O0\"]\n", false),
    ] {
        expect(
            &scratch,
            scratch.compiler(&[&["run", "echo.darn"], words].concat()),
            output,
            compiles,
        )?;
    }
    // A child copies it, so that no other thread's child inherits it open for writing.
    process::run(scratch.tool("cp").args([env!("CARGO_BIN_EXE_quintet"), "other"]))?
        .has_status(0)?;
    let mut other = scratch.executable("other");
    other.args(["run", "echo.darn"]);
    expect(&scratch, other, "[]\n", true)
}

fn runs_without_a_usable_cache() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    let compiles = || expect(&scratch, scratch.compiler(&["run", "hello.darn"]), "hello\n", true);
    scratch.write("cache", "a file, where the folder should be")?;
    compiles()?;
    fs::remove_file(scratch.path("cache"))?;
    compiles()?;
    // As on a disk that is mounted without the right to execute.
    for entry in fs::read_dir(scratch.path("cache/quintet"))? {
        fs::set_permissions(entry?.path(), fs::Permissions::from_mode(0o600))?;
    }
    compiles()?;
    fs::set_permissions(scratch.path("cache/quintet"), fs::Permissions::from_mode(0o777))?;
    compiles()
}

fn removes_the_oldest_entries() -> Result<(), Failed> {
    let scratch = Scratch::with_file("hello.darn", HELLO)?;
    expect(&scratch, scratch.compiler(&["run", "hello.darn"]), "hello\n", true)?;
    let old = scratch.path("cache/quintet/old");
    let file = fs::File::create(&old)?;
    file.set_len(256 << 20)?;
    file.set_modified(std::time::UNIX_EPOCH)?;
    expect(&scratch, scratch.compiler(&["run", "-O0", "hello.darn"]), "hello\n", true)?;
    assert!(!old.exists());
    expect(&scratch, scratch.compiler(&["run", "hello.darn"]), "hello\n", false)
}

fn runs_scripts() -> Result<(), Failed> {
    let compiler = env!("CARGO_BIN_EXE_quintet");
    let body = "print(option(\"cpu\", \"none\"), args());\n";
    let scratch = Scratch::with_file("plain.darn", format!("#!{compiler}\n{body}"))?;
    scratch.write(
        "bare",
        format!("#!/usr/bin/env -S '{compiler}' run --source-language darn --\n{body}"),
    )?;
    for name in ["plain.darn", "bare"] {
        for compiles in [true, false] {
            let mut script = scratch.tool("sh");
            script.args([
                "-c",
                &format!(
                    "cp {name} copy-{name}; chmod +x copy-{name}; ./copy-{name} --cpu own -O0"
                ),
            ]);
            expect(&scratch, script, "own [\"-O0\"]\n", compiles)?;
        }
    }
    Ok(())
}

fn follows_a_link_to_a_script() -> Result<(), Failed> {
    let scratch = Scratch::with_file("tool/root.darn", "include \"part.darn\";\n")?;
    scratch.write("tool/part.darn", HELLO)?;
    std::os::unix::fs::symlink("tool/root.darn", scratch.path("link"))?;
    scratch.quintet(&["./link"])?.has_status(0)?.prints("hello\n")?;
    scratch.quintet(&["absent.darn"])?.has_status(2)?.reports("cannot read `absent.darn`")?;
    Ok(())
}
