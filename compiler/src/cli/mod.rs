//! The command line: a module for each subcommand. Nothing else in the compiler prints.

mod build;
mod check;
mod compile;
mod render;
mod run;

use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Compiles small data languages to static executables.
#[derive(Parser)]
#[command(name = "quintet", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program to one static executable
    Build(build::Arguments),
    /// Compile a program for this machine and run it
    Run(run::Arguments),
    /// Report the errors in programs, without compiling them
    Check(check::Arguments),
}

/// Why a command did not succeed.
enum Failure {
    /// The program has errors, and they have been shown.
    Reported,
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
            Failure::Reported => (None, 1),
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

pub fn main() -> ExitCode {
    /// Long chains of operators, arms and calls are walked by recursion. Untouched pages are free.
    const STACK_SIZES: [usize; 3] = [4 << 30, 512 << 20, 64 << 20];

    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        let cause = format!("{} ({place})", panic.payload_as_str().unwrap_or("no cause given"));
        Failure::Bug(cause).report();
    }));
    crate::codegen::on_fatal_error(|cause| std::process::exit(Failure::Bug(cause).report().into()));
    let command = Arguments::parse().command;
    let perform = || match &command {
        Command::Build(arguments) => build::build(arguments).map(|()| 0),
        Command::Run(arguments) => run::run(arguments),
        Command::Check(arguments) => Ok(check::check(arguments)),
    };
    let outcome = std::thread::scope(|scope| {
        let spawn =
            |size| std::thread::Builder::new().stack_size(size).spawn_scoped(scope, perform).ok();
        match STACK_SIZES.into_iter().find_map(spawn) {
            Some(thread) => thread.join().unwrap_or(Err(Failure::Reported)),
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
