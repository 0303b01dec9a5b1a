//! `quintet run`

use std::ffi::OsString;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::Command;

use quintet_frontend::check::{Accepted, Purpose};
use quintet_frontend::source::cause_of;

use super::Failure;
use super::cache::Cache;
use super::compile::{self, Build, Options};
use super::messages::{Rendered, StandardOutput};
use crate::codegen::Cpu;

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
    pub arguments: Vec<OsString>,
}

/// Becomes the program if that is in the cache, and otherwise gives its exit status.
pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let Arguments { file, options, cpu, arguments } = arguments;
    let prepared = |mut command: Command| {
        command.arg0(file.file_stem().unwrap_or_default()).args(arguments);
        command
    };
    // An explanation comes only from compiling.
    let cache = match options.explain {
        true => None,
        false => Cache::open((file, options, cpu.name_and_features(), cpu.chooses_vectors())),
    };
    // The cache only saves time, so after any failure of it the program runs without.
    let find = || cache.as_ref().and_then(Cache::find);
    if let Some(entry) = find() {
        entry.warnings.show();
        let _ = prepared(Command::new(entry.executable)).exec();
    }

    let (parsed, inputs) = options.reading.parse(file)?;
    let build = Build { parsed: &parsed, options, cpu, purpose: Purpose::Program };
    let Accepted { program, warnings } = build.check(StandardOutput::Taken)?;
    let content = build.executable(program)?;
    let warnings = Rendered::new(&warnings, &parsed.sources, options.reading.message_format);
    if cache.as_ref().is_some_and(|cache| cache.store(&inputs, &content, &warnings).is_ok())
        && let Some(entry) = find()
    {
        let _ = prepared(Command::new(entry.executable)).exec();
    }
    let (scratch, executable) = compile::on_disk(&content)?;
    let started = prepared(compile::dependent(&executable)).spawn();
    // Removed while the program runs, so that an interrupt leaves nothing behind.
    drop(scratch);
    let status = started.and_then(|mut program| program.wait()).map_err(|error| {
        Failure::Environment(format!("cannot run the program: {}", cause_of(&error)))
    })?;
    Ok(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8)
}
