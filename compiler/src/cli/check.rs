//! `quintet check`

use std::path::PathBuf;

use super::Failure;
use super::compile::Reading;
use super::messages::StandardOutput;

#[derive(clap::Args)]
pub struct Arguments {
    /// The root file of each program
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

/// Checks every file, and gives the worst exit status.
pub fn check(Arguments { files, reading }: &Arguments) -> u8 {
    let status = |file: &PathBuf| {
        let checked = reading.parse(file).and_then(|(parsed, _)| {
            reading.check(&parsed, Default::default(), StandardOutput::Free)
        });
        checked.map_or_else(Failure::report, |_| 0)
    };
    files.iter().map(status).max().unwrap_or(0)
}
