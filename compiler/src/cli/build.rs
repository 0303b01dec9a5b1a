//! `quintet build`

use std::path::PathBuf;

use quintet_frontend::check::Purpose;

use super::compile::{Build, Options};
use super::messages::{self, StandardOutput};
use super::{Failure, depfile, output};
use crate::codegen::{Cpu, Output};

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
    /// Write a rule for Make or Ninja that lists the source, its includes and its `like:` samples
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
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
    let Arguments { file, options, cpu, emit, depfile, .. } = arguments;
    let (mut parsed, inputs) = options.reading.parse(file)?;
    // The executable is then the same wherever the source lies, and however its path is spelt.
    parsed.sources.hidden_folder = file.parent().unwrap_or(file).to_owned();
    let stem = file.file_stem().unwrap_or_default().to_owned();
    let out = arguments.out.clone().unwrap_or_else(|| match emit {
        None => stem.into(),
        Some(Form::Obj) => [stem, ".o".into()].join("".as_ref()).into(),
        Some(_) => "-".into(),
    });
    let check_targets = || {
        let inputs = inputs.paths();
        output::check_target(&out, "-o", &inputs)?;
        let Some(depfile) = depfile else { return Ok(()) };
        if output::is_same(depfile, &out) {
            return Err(Failure::WrongCall("`--depfile` and the output name the same file".into()));
        }
        output::check_target(depfile, "--depfile", &inputs)
    };
    check_targets()?;

    let build = Build { parsed: &parsed, options, cpu, purpose: Purpose::Program };
    let is_printed =
        out.as_os_str() == "-" || depfile.as_ref().is_some_and(|path| path.as_os_str() == "-");
    let output = if is_printed { StandardOutput::Taken } else { StandardOutput::Free };
    let program = || build.check(output).map(|accepted| accepted.program);
    let content = match emit {
        Some(Form::Ast) if !parsed.diagnostics.is_empty() => {
            return Err(messages::show(
                &parsed.diagnostics,
                &parsed.sources,
                options.reading.message_format,
            ));
        }
        Some(Form::Ast) => format!("{:#?}\n", parsed.module(parsed.root).statements).into_bytes(),
        Some(Form::Ir) => build.lower(program()?)?.to_string().into_bytes(),
        Some(Form::Llvm) => build.generate(program()?, Output::Llvm)?,
        Some(Form::Asm) => build.generate(program()?, Output::Assembly)?,
        Some(Form::Obj) => build.generate(program()?, Output::Object)?,
        None => build.executable(program()?)?,
    };
    // Only now are the samples known.
    check_targets()?;
    // The rules come first, so that Make never finds an output without them.
    if let Some(path) = depfile {
        let rules = depfile::rules(&out, &inputs.paths());
        rules.warnings.iter().for_each(|warning| output::warn(warning));
        output::write(path, &rules.text, output::PLAIN)?;
    }
    output::write(&out, &content, if emit.is_none() { output::EXECUTABLE } else { output::PLAIN })
}
