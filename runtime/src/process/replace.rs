//! How a program writes a file: through `quintet_write`, and in order with what it prints.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use quintet_write::{Kind, Target, buffered};

use super::failure::{cause_of, fail};
use super::output;

/// Stops the program if `fill` or the write fails. The path `-` is standard output.
pub fn write_file(path: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    if path == "-" {
        output::flush();
        let written = buffered(&mut io::stdout().lock(), fill);
        return written.unwrap_or_else(|error| stop(path, &error, true));
    }
    let target = Target::find(Path::new(path)).unwrap_or_else(|error| stop(path, &error, false));
    if target.is_direct() {
        output::flush();
    }
    match target.require_writable().and_then(|()| target.write(Kind::Plain, fill)) {
        Ok(None) => {}
        Ok(Some(note)) => output::write_error(&format!("note: {path}: {note}\n")),
        Err(error) => stop(path, &error, target.is_standard_output()),
    }
}

/// Whether a write would replace a file, whose content could be read first. A log behind a descriptor
/// is only added to.
pub fn replaces_file(path: &str) -> bool {
    let path = Path::new(path);
    path != "-" && path.is_file() && Target::find(path).is_ok_and(|target| !target.is_direct())
}

fn stop(path: &str, error: &io::Error, is_standard_output: bool) -> ! {
    // Whoever was reading, such as `head`, has all that they wanted.
    if is_standard_output && error.kind() == ErrorKind::BrokenPipe {
        std::process::exit(0)
    }
    // A writer's own refusal may quote names, which must keep their letter case.
    let cause = if error.get_ref().is_some() { error.to_string() } else { cause_of(error) };
    match path {
        "-" => fail(format_args!("cannot write to standard output: {cause}")),
        _ => fail(format_args!("cannot write \"{path:.400}\": {cause}")),
    }
}
