//! `quintet run`

use std::ffi::OsString;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::Command;

use super::Failure;
use super::compile::{self, Options};
use crate::codegen::Cpu;
use crate::source::cause_of;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program's root file
    file: PathBuf,
    #[command(flatten)]
    options: Options,
    /// The processor to compile for: portable, native, or a name such as znver4
    #[arg(long, default_value = "native")]
    cpu: Cpu,
    /// The program's own arguments, after `--` if one could be taken for an option above
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

/// Gives the program's exit status.
pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let parsed = compile::parse(&arguments.file)?;
    let (scratch, executable) = compile::executable(&parsed, &arguments.options, &arguments.cpu)?;
    let name = arguments.file.file_stem().unwrap_or_default();
    let started = Command::new(executable).arg0(name).args(&arguments.arguments).spawn();
    // Removed while the program runs, so that an interrupt leaves nothing behind.
    drop(scratch);
    let status = started.and_then(|mut program| program.wait()).map_err(|error| {
        Failure::Environment(format!("cannot run the program: {}", cause_of(&error)))
    })?;
    Ok(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}
