//! `quintet build`

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::compile::{self, Options};
use super::{Failure, render};
use crate::codegen::{Cpu, Output};
use crate::load::Parsed;
use crate::source::cause_of;

#[derive(clap::Args)]
pub struct Arguments {
    /// The program's root file
    file: PathBuf,
    /// Where to write [default: the file's name without its extension; text goes to standard output]
    #[arg(short, long = "output", value_name = "OUT")]
    out: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
    /// The processor to compile for: portable, native, or a name such as znver4
    #[arg(long, default_value = "portable")]
    cpu: Cpu,
    /// Stop early, and write this form of the program
    #[arg(long, value_name = "FORM")]
    emit: Option<Form>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    Ast,
    Ir,
    Llvm,
    Asm,
    Obj,
}

pub fn build(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { file, options, cpu, emit, .. } = arguments;
    let parsed = compile::parse(file)?;
    let stem = file.file_stem().unwrap_or_default().to_owned();
    let out = arguments.out.clone().unwrap_or_else(|| match emit {
        None => stem.into(),
        Some(Form::Obj) => [stem, ".o".into()].join("".as_ref()).into(),
        Some(_) => "-".into(),
    });
    if out.canonicalize().is_ok_and(|out| parsed.paths.contains(&out)) {
        let message =
            format!("the output `{}` would overwrite the program's source", out.display());
        return Err(Failure::WrongCall(message));
    }
    if out.is_dir() {
        let message = format!("the output `{}` is a folder; name a file with `-o`", out.display());
        return Err(Failure::WrongCall(message));
    }

    let unwritable = |error: io::Error| {
        Failure::Environment(format!("cannot write `{}`: {}", out.display(), cause_of(&error)))
    };
    let content = match emit {
        Some(Form::Ast) => syntax_tree(&parsed)?.into_bytes(),
        Some(Form::Ir) => compile::lower(&parsed, options, cpu)?.to_string().into_bytes(),
        Some(Form::Llvm) => compile::generate(&parsed, options, cpu, Output::Llvm)?,
        Some(Form::Asm) => compile::generate(&parsed, options, cpu, Output::Assembly)?,
        Some(Form::Obj) => compile::generate(&parsed, options, cpu, Output::Object)?,
        None => {
            let (_scratch, executable) = compile::executable(&parsed, options, cpu)?;
            fs::read(executable).map_err(unwritable)?
        }
    };
    match write(&out, &content, if emit.is_none() { 0o777 } else { 0o666 }) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(unwritable(error)),
        _ => Ok(()),
    }
}

fn syntax_tree(parsed: &Parsed) -> Result<String, Failure> {
    if !parsed.diagnostics.is_empty() {
        render::show(&parsed.diagnostics, &parsed.sources);
        return Err(Failure::Reported);
    }
    Ok(format!("{:#?}\n", parsed.module(parsed.root).statements))
}

/// Replaces a file in one step, so that a failure leaves nothing partial.
fn write(path: &Path, content: &[u8], mode: u32) -> io::Result<()> {
    if path == Path::new("-") {
        return io::stdout().write_all(content).and_then(|()| io::stdout().flush());
    }
    if fs::metadata(path).is_ok_and(|device| !device.is_file()) {
        return fs::write(path, content);
    }
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .permissions(fs::Permissions::from_mode(mode))
        .tempfile_in(folder)?;
    draft.as_file_mut().write_all(content)?;
    draft.into_temp_path().persist(path).map_err(|failure| failure.error)
}
