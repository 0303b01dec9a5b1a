//! `quintet check`

use std::path::PathBuf;

use super::{Failure, compile};

#[derive(clap::Args)]
pub struct Arguments {
    /// The root file of each program
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

/// Checks every file, and gives the worst exit status.
pub fn check(arguments: &Arguments) -> u8 {
    let status = |file: &PathBuf| {
        compile::parse(file)
            .and_then(|parsed| compile::check(&parsed, false))
            .map_or_else(Failure::report, |_| 0)
    };
    arguments.files.iter().map(status).max().unwrap_or(0)
}
