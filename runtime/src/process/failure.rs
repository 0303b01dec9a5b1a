//! Stopping the program with a cause and the user's line.

use std::ffi::CStr;
use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::Ordering::Relaxed;

use super::attempt;
use super::context::QUINTET_SITE;
use super::output;

#[cold]
pub fn fail(cause: impl Display) -> ! {
    attempt::abandon(&cause);
    stop(&cause)
}

/// Allocates nothing, because it also reports that memory has run out.
pub fn stop(cause: &dyn Display) -> ! {
    output::flush_before_failure();
    // There is nowhere left to report a failure to write these.
    let mut errors = std::io::stderr().lock();
    let _ = writeln!(errors, "error: {cause}");
    let site = QUINTET_SITE.load(Relaxed);
    if !site.is_null() {
        // SAFETY: compiled code stores only constant strings that end with a zero byte.
        let _ = writeln!(errors, "  at {}", unsafe { CStr::from_ptr(site) }.to_string_lossy());
    }
    std::process::exit(1)
}

pub trait OrFail<T> {
    fn or_fail(self) -> T;
}

impl<T, E: Display> OrFail<T> for Result<T, E> {
    fn or_fail(self) -> T {
        self.unwrap_or_else(|error| fail(error))
    }
}

/// An operating system's error without its number, to end a sentence.
pub fn cause_of(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

/// Runs a reader whose crate panics on some damaged files, and reports that as the file's fault.
pub fn with_panic_context<T>(path: &str, read: impl FnOnce() -> T) -> T {
    let (usual, file) = (std::panic::take_hook(), path.to_owned());
    std::panic::set_hook(Box::new(move |_| {
        let file = if file == "-" { "standard input" } else { &file };
        stop(&format_args!("{file}: the file is damaged: its parts contradict each other"))
    }));
    let result = read();
    std::panic::set_hook(usual);
    result
}

/// Turns a bug of ours into a message, so that the user sees no panic.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let cause = panic.payload_as_str().unwrap_or("no cause given");
        let version = env!("CARGO_PKG_VERSION");
        stop(&format_args!("this is a bug in Quintet {version}, please report it: {cause}"))
    }));
}
