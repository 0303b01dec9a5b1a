//! The steps from a path to an executable, which the subcommands share.

use std::fs::File;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use quintet_frontend::check::{self, Accepted, Purpose};
use quintet_frontend::diagnostic::counted;
use quintet_frontend::ir;
use quintet_frontend::language::{LANGUAGES, Language};
use quintet_frontend::load::Parsed;
use quintet_frontend::source::cause_of;
use tempfile::TempDir;

use super::inputs::Inputs;
use super::messages::{self, Format, StandardOutput};
use super::{Failure, output, render};
use crate::codegen::{self, Cpu, Output};
use crate::link::Linker;
use crate::passes;

#[derive(clap::Args, Hash)]
pub struct Reading {
    /// The root file's language, whatever its extension
    #[arg(long = "source-language", value_parser = language_parser())]
    language: Option<&'static Language>,
    /// How to show compile errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: Format,
    /// Fail at a warning, also at one that the program gives as it runs
    #[arg(long)]
    deny_warnings: bool,
}

/// In the order in which the help lists them, which is that of their usual extensions.
pub fn languages() -> Vec<&'static Language> {
    let mut languages: Vec<_> = LANGUAGES.iter().collect();
    languages.sort_by_key(|language| language.extensions);
    languages
}

fn language_parser() -> impl TypedValueParser<Value = &'static Language> {
    static NAMES: LazyLock<Vec<String>> =
        LazyLock::new(|| languages().iter().map(|language| language.name.to_lowercase()).collect());
    let names = PossibleValuesParser::new(NAMES.iter().map(String::as_str));
    names.map(|name| Language::named(&name).expect("each is a language's name"))
}

impl Reading {
    /// The inputs go on to record the samples that checking reads.
    pub fn parse(&self, path: &Path) -> Result<(Parsed, Inputs), Failure> {
        let inputs = Inputs::default();
        let parsed = Parsed::program(inputs.clone(), path, self.language);
        Ok((parsed.map_err(Failure::WrongCall)?, inputs))
    }

    /// Shows the errors, or else the warnings. `output` says whether JSON may go to standard output.
    pub fn check(
        &self,
        parsed: &Parsed,
        settings: check::Settings,
        output: StandardOutput,
    ) -> Result<Accepted, Failure> {
        let (sources, format) = (&parsed.sources, self.message_format);
        let settings = check::Settings { denies_warnings: self.deny_warnings, ..settings };
        let accepted = check::check(parsed, settings)
            .map_err(|errors| messages::show(&errors, sources, format))?;
        if self.deny_warnings && !accepted.warnings.is_empty() {
            let failure = messages::show(&accepted.warnings, sources, format);
            let count = counted(accepted.warnings.len(), "warning");
            Failure::Environment(format!("{count}, which `--deny-warnings` refuses")).report();
            return Err(failure);
        }
        messages::write(&accepted.warnings, sources, format, output)?;
        Ok(accepted)
    }
}

#[derive(clap::Args, Hash)]
pub struct Options {
    /// -O0 turns optimisation off; any other level is the default
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 3, hide_default_value = true)]
    #[arg(value_parser = clap::value_parser!(u8).range(0..=3))]
    level: u8,
    /// Keep lines and names for debuggers and profilers, and inline none of the program's functions
    #[arg(short = 'g')]
    is_debugged: bool,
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
    pub explain: bool,
    #[command(flatten)]
    pub reading: Reading,
}

/// One program, and how to compile it.
pub struct Build<'a> {
    pub parsed: &'a Parsed,
    pub options: &'a Options,
    pub cpu: &'a Cpu,
    pub purpose: Purpose,
}

impl Build<'_> {
    pub fn check(&self, output: StandardOutput) -> Result<Accepted, Failure> {
        let (purpose, traces_callbacks) = (self.purpose, self.options.trace_callbacks);
        let settings = check::Settings { purpose, traces_callbacks, ..Default::default() };
        self.options.reading.check(self.parsed, settings, output)
    }

    /// The IR after every pass. `QUINTET_VERIFY` in the environment checks it after each.
    pub fn lower(&self, mut program: ir::Program) -> Result<ir::Program, Failure> {
        let &Build { parsed, options, cpu, .. } = self;
        let settings = passes::Settings {
            optimise: options.level > 0,
            verify: std::env::var_os("QUINTET_VERIFY").is_some(),
            explains: options.explain,
            is_checked: !options.unchecked,
            is_debugged: options.is_debugged,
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

    pub fn generate(&self, program: ir::Program, output: Output) -> Result<Vec<u8>, Failure> {
        let settings = codegen::Settings {
            cpu: self.cpu.clone(),
            optimise: self.options.level > 0,
            is_fast_math: self.options.fast_math,
            is_debugged: self.options.is_debugged,
        };
        codegen::generate(&self.lower(program)?, &self.parsed.sources, &settings, output)
            .map_err(Failure::Bug)
    }

    pub fn executable(&self, program: ir::Program) -> Result<Vec<u8>, Failure> {
        let object = self.generate(program, Output::Object)?;
        let linker = Linker::find().map_err(Failure::Environment)?;
        linker
            .link(&object, self.options.is_debugged, scratch()?.path())
            .map_err(Failure::Environment)
    }
}

/// A folder that is removed when it is dropped.
fn scratch() -> Result<TempDir, Failure> {
    TempDir::with_prefix("quintet-").map_err(|error| {
        let folder = std::env::temp_dir();
        Failure::Environment(format!("cannot work in `{}`: {}", folder.display(), cause_of(&error)))
    })
}

/// An executable as a file, in a folder that is removed when it is dropped.
pub fn on_disk(executable: &[u8]) -> Result<(TempDir, PathBuf), Failure> {
    let scratch = scratch()?;
    let path = scratch.path().join("program");
    // Nothing else sees this file, so it needs neither an atomic rename nor an fsync.
    let file = File::options().write(true).create_new(true).mode(0o700).open(&path);
    file.and_then(|mut file| file.write_all(executable))
        .map_err(|error| output::failure(&path, &error))?;
    Ok((scratch, path))
}

/// A command whose process is killed if ours is, so that a cancelled job leaves nothing running.
pub fn dependent(executable: &Path) -> Command {
    let mut command = Command::new(executable);
    let depend = || {
        // SAFETY: this request only sets a number in the process.
        unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong) };
        Ok(())
    };
    // SAFETY: it makes one system call, and takes no lock and no memory.
    unsafe { command.pre_exec(depend) };
    command
}
