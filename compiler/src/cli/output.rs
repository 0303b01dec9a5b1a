//! Writing what a command makes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use quintet_frontend::files::Disk;
use quintet_frontend::language::Language;
use quintet_frontend::source::{self, cause_of};
use quintet_write::{Kind, Target};

use super::Failure;

pub const PLAIN: Kind = Kind::Plain;
pub const EXECUTABLE: Kind = Kind::Executable;

/// To standard output. A reader that has left, as `head` does, is no failure.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    write(Path::new("-"), text.as_ref(), PLAIN)
}

pub fn indented(text: &str) -> String {
    text.lines().flat_map(|line| ["    ", line, "\n"]).collect()
}

pub fn warn(message: &str) {
    // There is nowhere to report a failure to write this.
    let _ = writeln!(io::stderr(), "warning: {message}");
}

/// The path `-` is standard output.
pub fn write(path: &Path, content: &[u8], kind: Kind) -> Result<(), Failure> {
    let written = if path == Path::new("-") {
        io::stdout().write_all(content).and_then(|()| io::stdout().flush()).map(|()| None)
    } else {
        Target::find(path).and_then(|target| target.write(kind, |out| out.write_all(content)))
    };
    match written {
        Ok(Some(note)) => warn(&format!("`{}`: {note}", path.display())),
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            return Err(failure(path, &error));
        }
        _ => {}
    }
    Ok(())
}

pub fn failure(path: &Path, error: &io::Error) -> Failure {
    // A text of our own may name a folder, which must keep its letter case.
    let cause = if error.get_ref().is_some() { error.to_string() } else { cause_of(error) };
    Failure::Environment(format!("cannot write `{}`: {cause}", path.display()))
}

/// Whether two outputs would land in one place, even through a link to a file that is yet to be made.
pub fn is_same(one: &Path, other: &Path) -> bool {
    let place = |path: &Path| {
        Target::find(path).ok().and_then(|target| target.file()).or(std::path::absolute(path).ok())
    };
    place(one) == place(other)
}

/// Refuses an output that is a folder, one of the files that the command reads, or any program: a
/// flag whose value was forgotten takes the next word.
pub fn check_target(path: &Path, flag: &str, inputs: &[PathBuf]) -> Result<(), Failure> {
    let real = path.canonicalize().ok();
    let is_program = |path: &Path| Language::of(path).is_ok() && source::read(&Disk, path).is_ok();
    let problem = if real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real)
    {
        "would overwrite the program's source".to_owned()
    } else if path.is_dir() {
        format!("is a folder; name a file with `{flag}`")
    } else if path.is_file() && (is_program(path) || real.as_deref().is_some_and(is_program)) {
        format!("would overwrite a program; name another file with `{flag}`")
    } else {
        return Ok(());
    };
    Err(Failure::WrongCall(format!("the output `{}` {problem}", path.display())))
}
