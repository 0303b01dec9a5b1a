//! The steps from a path to an executable, which the subcommands share.

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Failure, render};
use crate::codegen::{self, Cpu, Output};
use crate::link::Linker;
use crate::load::Parsed;
use crate::source::cause_of;
use crate::{check, ir, passes};

#[derive(clap::Args)]
pub struct Options {
    /// -O0 turns optimisation off; any other level is the default
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 3, hide_default_value = true)]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=3))]
    level: u8,
    /// Make the program report each firing of a DCL callback on standard error
    #[arg(long)]
    trace_callbacks: bool,
    /// Leave out the tests of indices and of integer overflow; a bad index may then do anything
    #[arg(long)]
    unchecked: bool,
    /// Let float operations be reordered and fused, which changes the last digits of results
    #[arg(long)]
    fast_math: bool,
    /// Say on standard error what was done to each loop nest, or what stood in the way
    #[arg(long)]
    explain: bool,
}

pub fn parse(path: &Path) -> Result<Parsed, Failure> {
    Parsed::program(path).map_err(Failure::WrongCall)
}

pub fn check(parsed: &Parsed, traces_callbacks: bool) -> Result<ir::Program, Failure> {
    check::check(parsed, traces_callbacks).map_err(|diagnostics| {
        render::show(&diagnostics, &parsed.sources);
        Failure::Reported
    })
}

/// The IR after every pass. `QUINTET_VERIFY` in the environment checks it after each.
pub fn lower(parsed: &Parsed, options: &Options, cpu: &Cpu) -> Result<ir::Program, Failure> {
    let mut program = check(parsed, options.trace_callbacks)?;
    let settings = passes::Settings {
        optimise: options.level > 0,
        verify: std::env::var_os("QUINTET_VERIFY").is_some(),
        explains: options.explain,
        is_checked: !options.unchecked,
        is_fast_math: options.fast_math,
        vector_units: cpu.vector_units(),
        chooses_vectors: cpu.chooses_vectors(),
    };
    passes::run(&mut program, &settings).map_err(Failure::Bug)?;
    if options.explain {
        render::explain(&program.remarks, settings.optimise, &parsed.sources);
    }
    Ok(program)
}

pub fn generate(
    parsed: &Parsed,
    options: &Options,
    cpu: &Cpu,
    output: Output,
) -> Result<Vec<u8>, Failure> {
    let program = lower(parsed, options, cpu)?;
    let (optimise, is_fast_math) = (options.level > 0, options.fast_math);
    let settings = codegen::Settings { cpu: cpu.clone(), optimise, is_fast_math };
    codegen::generate(&program, &parsed.sources, &settings, output).map_err(Failure::Bug)
}

/// An executable in a folder that is removed when it is dropped.
pub fn executable(
    parsed: &Parsed,
    options: &Options,
    cpu: &Cpu,
) -> Result<(TempDir, PathBuf), Failure> {
    let object = generate(parsed, options, cpu, Output::Object)?;
    let linker = Linker::find().map_err(Failure::Environment)?;
    let scratch = TempDir::with_prefix("quintet-").map_err(|error| {
        let folder = std::env::temp_dir();
        Failure::Environment(format!("cannot work in `{}`: {}", folder.display(), cause_of(&error)))
    })?;
    let path = linker.link(&object, scratch.path()).map_err(Failure::Environment)?;
    Ok((scratch, path))
}
