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
    /// Shows the message, and gives the exit status.
    fn report(self) -> u8 {
        let (message, status) = match self {
            Failure::Reported => return 1,
            Failure::Environment(message) => (message, 1),
            Failure::WrongCall(message) => (message, 2),
            Failure::Bug(cause) => {
                let version = env!("CARGO_PKG_VERSION");
                let request = "Please report it, with the program and the command that led to it.";
                (format!("sorry, this is a bug in Quintet {version}: {cause}\n{request}"), 1)
            }
        };
        // There is nowhere to report a failure to write this.
        let _ = writeln!(std::io::stderr(), "error: {message}");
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
