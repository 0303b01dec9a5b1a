//! The one way to write a file: in one step, so that a failure leaves the old one whole.

use std::fs;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::failure::{cause_of, fail};
use crate::output;

/// Stops the program if `fill` or the write fails. The path `-` is standard output.
pub fn write_file(path: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    let written = if path == "-" {
        output::flush();
        buffered(&mut io::stdout().lock(), fill)
    } else {
        replace(Path::new(path), fill)
    };
    let Err(error) = written else { return };
    // A writer's own refusal may quote names, which must keep their letter case.
    let cause = if error.get_ref().is_some() { error.to_string() } else { cause_of(&error) };
    match path {
        // Whoever was reading, such as `head`, has all that they wanted.
        "-" if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        "-" => fail(format_args!("cannot write to standard output: {cause}")),
        _ => fail(format_args!("cannot write \"{path:.400}\": {cause}")),
    }
}

fn buffered(
    sink: &mut dyn Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut writer)?;
    writer.flush()
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        output::flush();
        return buffered(&mut fs::OpenOptions::new().write(true).open(path)?, fill);
    }
    if existing.is_some() {
        // Renaming would get round a file's being read-only.
        fs::OpenOptions::new().write(true).open(path)?;
    }
    // A link stays a link, and the file that it points to changes.
    let target = fs::canonicalize(path).unwrap_or_else(|_| PathBuf::from(path));
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Opened by hand, because the crate's own errors name the temporary file.
    let mut draft = tempfile::Builder::new()
        .prefix(".quintet-")
        .make_in(folder, |path| fs::OpenOptions::new().write(true).create_new(true).open(path))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    buffered(draft.as_file_mut(), fill)?;
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}
