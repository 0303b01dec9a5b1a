//! The command line: a module for each subcommand. Nothing else in the compiler prints.

mod bench;
mod build;
mod cache;
mod check;
mod compile;
mod depfile;
mod doc;
mod inputs;
mod manual;
mod messages;
mod output;
mod render;
mod run;
mod subjects;
mod test;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use quintet_frontend::language::Language;

const ABOUT: &str = "Compiles small data languages to static executables";

fn long_about() -> String {
    let describe = |language: &Language| match language.extensions[0] {
        extension if language.name.eq_ignore_ascii_case(extension) => format!(".{extension}"),
        extension => format!(".{extension} for {}", language.name),
    };
    let mut extensions: Vec<String> = compile::languages().into_iter().map(describe).collect();
    let (last, others) = (extensions.pop().unwrap_or_default(), extensions.join(", "));
    format!(
        "{ABOUT}.\n\n\
         A file's extension picks its language: {others}, or {last}. \
         `quintet FILE ARGUMENTS...` is `quintet run FILE -- ARGUMENTS...`, which suits a `#!` line.\n\n\
         The exit status is 1 for an error in the program, and 2 for a wrong call. \
         QUINTET_THREADS caps the threads of an executable. \
         `run` keeps executables in ~/.cache/quintet, unless QUINTET_NO_CACHE=1 is set."
    )
}

#[derive(Parser)]
#[command(name = "quintet", version, about = ABOUT, long_about = long_about())]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program to one static executable
    Build(build::Arguments),
    /// Compile a program for this machine, unless it is unchanged, and run it
    Run(run::Arguments),
    /// Report the errors and warnings in programs, without compiling them
    Check(check::Arguments),
    /// Run each function named test_... in a process of its own
    Test(test::Arguments),
    /// Time each function named bench_...
    Bench(bench::Arguments),
    /// Show a library function's signatures, meaning and example
    Doc(doc::Arguments),
    /// Write a shell's script for completing this command
    Completions(manual::Completions),
    /// Write the man pages
    Manual(manual::Manual),
}

/// Why a command did not succeed.
enum Failure {
    /// The errors have been shown. This has a line for each.
    Reported(String),
    /// Something outside the program went wrong.
    Environment(String),
    WrongCall(String),
    /// The compiler broke one of its own rules.
    Bug(String),
}

impl Failure {
    /// The message, unless it has been shown, and the exit status.
    fn outcome(self) -> (Option<String>, u8) {
        match self {
            Failure::Reported(_) => (None, 1),
            Failure::Environment(message) => (Some(message), 1),
            Failure::WrongCall(message) => (Some(message), 2),
            Failure::Bug(cause) => {
                /// LLVM may quote a whole function.
                const LONGEST_CAUSE: usize = 400;
                let cause: String = cause.trim().chars().take(LONGEST_CAUSE).collect();
                let version = env!("CARGO_PKG_VERSION");
                let request = "Please report it, with the program and the command that led to it.";
                (Some(format!("sorry, this is a bug in Quintet {version}: {cause}\n{request}")), 1)
            }
        }
    }

    /// Shows the message, and gives the exit status.
    fn report(self) -> u8 {
        let (message, status) = self.outcome();
        if let Some(message) = message {
            // There is nowhere to report a failure to write this.
            let _ = writeln!(std::io::stderr(), "error: {message}");
        }
        status
    }
}

fn command(mut words: Vec<OsString>) -> Command {
    let is_script = |word: &&OsString| {
        let (text, path) = (word.to_string_lossy(), Path::new(word));
        !text.starts_with('-')
            && (Language::of(path).is_ok() || text.contains('/') && path.is_file())
    };
    if let Some(script) = words.get(1).filter(is_script).map(Path::new) {
        // A script is often installed as a link, away from its includes.
        let real = script.canonicalize().ok().filter(|_| script.is_symlink());
        let script = real.unwrap_or(script.to_owned());
        words.splice(1..2, ["run".into(), "--".into(), script.into()]);
    }
    let mut command = Arguments::parse_from(&words).command;
    // After `run FILE`, clap takes `-O0` for the program's first argument, as it knows no flag `-0`.
    while let Command::Run(run) = &command
        && let Some(first) = run.arguments.first()
        && let Some(level @ ("0" | "1" | "2" | "3")) =
            first.to_str().and_then(|word| word.strip_prefix("-O"))
        && let Some(position) =
            words.iter().take_while(|word| *word != "--").position(|word| word == first)
    {
        words.splice(position..=position, ["-O".into(), level.into()]);
        command = Arguments::parse_from(&words).command;
    }
    command
}

pub fn main() -> ExitCode {
    /// Long chains of operators, arms and calls are walked by recursion. Untouched pages are free.
    const STACK_SIZES: [usize; 3] = [4 << 30, 512 << 20, 64 << 20];

    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        let cause = format!("{} ({place})", panic.payload_as_str().unwrap_or("no cause given"));
        Failure::Bug(cause).report();
    }));
    // SAFETY: ignoring a signal installs no handler. A file that outgrows its limit is then an error.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    crate::codegen::on_fatal_error(|cause| std::process::exit(Failure::Bug(cause).report().into()));
    let command = command(std::env::args_os().collect());
    let perform = || match &command {
        Command::Build(arguments) => build::build(arguments).map(|()| 0),
        Command::Run(arguments) => run::run(arguments),
        Command::Check(arguments) => Ok(check::check(arguments)),
        Command::Test(arguments) => test::test(arguments),
        Command::Bench(arguments) => bench::bench(arguments).map(|()| 0),
        Command::Doc(arguments) => doc::doc(arguments).map(|()| 0),
        Command::Completions(arguments) => manual::completions(arguments).map(|()| 0),
        Command::Manual(arguments) => manual::manual(arguments).map(|()| 0),
    };
    let outcome = std::thread::scope(|scope| {
        let spawn =
            |size| std::thread::Builder::new().stack_size(size).spawn_scoped(scope, perform).ok();
        match STACK_SIZES.into_iter().find_map(spawn) {
            Some(thread) => thread.join().unwrap_or(Ok(1)),
            None => perform(),
        }
    });
    ExitCode::from(outcome.unwrap_or_else(Failure::report))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_bug_gets_a_short_apology_with_the_version() {
        let (Some(message), 1) = super::Failure::Bug("cause ".repeat(999)).outcome() else {
            panic!("a bug has a message, and fails")
        };
        for part in ["sorry", env!("CARGO_PKG_VERSION"), "cause", "report it, with the program"] {
            assert!(message.contains(part), "{message}");
        }
        assert!(message.len() < 600);
    }
}
