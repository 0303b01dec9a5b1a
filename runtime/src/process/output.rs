//! Standard output: buffered, unless it is a terminal.

use std::io::{ErrorKind, Write};

use quintet_table::TerminalSize;

use super::context::{CONTEXT, lock};
use super::failure::{cause_of, fail};

pub fn write(text: &str) {
    const BUFFER_SIZE: usize = 1 << 16;
    let mut buffer = lock(&CONTEXT.output);
    buffer.push_str(text);
    if *CONTEXT.output_is_terminal || buffer.len() >= BUFFER_SIZE {
        drop(buffer);
        flush();
    }
}

fn drain(buffer: &mut String) -> std::io::Result<()> {
    if buffer.is_empty() {
        return Ok(());
    }
    let mut output = std::io::stdout().lock();
    let result = output.write_all(buffer.as_bytes()).and_then(|()| output.flush());
    buffer.clear();
    result
}

pub fn flush() {
    let result = drain(&mut lock(&CONTEXT.output));
    match result {
        Ok(()) => {}
        // Whoever was reading, such as `head`, has all that they wanted.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => fail(format_args!("cannot write to standard output: {}", cause_of(&error))),
    }
}

/// Whoever supplies standard input may be waiting for what was printed.
pub fn flush_before_reading(path: &str) {
    if path == "-" {
        flush();
    }
}

/// Does not wait for the lock, which is held if the failure came from inside `write`. An error in
/// flushing is ignored, so that it does not hide that failure.
pub fn flush_before_failure() {
    if let Ok(mut buffer) = CONTEXT.output.try_lock() {
        let _ = drain(&mut buffer);
    }
}

/// Writes to standard error, after what was printed before it.
pub fn write_error(text: &str) {
    flush();
    // There is nowhere to report a failure to write this.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn terminal_size() -> Option<TerminalSize> {
    if !*CONTEXT.output_is_terminal {
        return None;
    }
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request only fills in the structure.
    let status = unsafe { libc::ioctl(libc::STDOUT_FILENO, libc::TIOCGWINSZ, &mut size) };
    (status == 0 && size.ws_col > 0)
        .then(|| TerminalSize { columns: size.ws_col.into(), rows: size.ws_row.into() })
}
