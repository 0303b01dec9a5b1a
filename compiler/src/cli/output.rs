//! Writing what a command makes.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::Failure;
use crate::source::{self, Language, cause_of};

pub const PLAIN: u32 = 0o666;
pub const EXECUTABLE: u32 = 0o777;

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
pub fn write(path: &Path, content: &[u8], mode: u32) -> Result<(), Failure> {
    let written = if path == Path::new("-") {
        io::stdout().write_all(content).and_then(|()| io::stdout().flush())
    } else if fs::metadata(path).is_ok_and(|device| !device.is_file()) {
        fs::write(path, content)
    } else {
        replace(path, content, mode)
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Environment(
            format!("cannot write `{}`: {}", path.display(), cause_of(&error)),
        )),
        _ => Ok(()),
    }
}

/// In one step, so that a failure leaves nothing partial.
pub fn replace(path: &Path, content: &[u8], mode: u32) -> io::Result<()> {
    Ok(draft(path, content, mode)?.into_temp_path().persist(path)?)
}

/// A temporary file with the content, beside the one that it is to replace.
pub fn draft(path: &Path, content: &[u8], mode: u32) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .permissions(fs::Permissions::from_mode(mode))
        .tempfile_in(folder)?;
    draft.as_file_mut().write_all(content)?;
    Ok(draft)
}

/// Refuses an output that is a folder, one of the files that the command reads, or any program: a
/// flag whose value was forgotten takes the next word.
pub fn check_target(path: &Path, flag: &str, inputs: &[PathBuf]) -> Result<(), Failure> {
    let real = path.canonicalize().ok();
    let problem = if real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real)
    {
        "would overwrite the program's source".to_owned()
    } else if path.is_dir() {
        format!("is a folder; name a file with `{flag}`")
    } else if path.is_file() && Language::of(path).is_ok() && source::read(path).is_ok() {
        format!("would overwrite a program; name another file with `{flag}`")
    } else {
        return Ok(());
    };
    Err(Failure::WrongCall(format!("the output `{}` {problem}", path.display())))
}
