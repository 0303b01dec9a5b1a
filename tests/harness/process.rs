//! Runs a process within limits, and checks what it did.

use std::fmt;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::{Duration, Instant};

use libtest_mimic::Failed;

/// Keeps a miscompiled printing loop from filling the disk before its time is up.
const OUTPUT_LIMIT: u64 = 16 << 20;
/// How often the limits are checked.
const POLL_MILLISECONDS: u16 = 10;

pub struct Outcome {
    pub status: ExitStatus,
    pub output: String,
    pub errors: String,
}

pub fn is_under_memcheck() -> bool {
    std::env::var_os("QUINTET_MEMCHECK").is_some()
}

pub fn run(command: &mut Command) -> Result<Outcome, Failed> {
    run_with_input(command, "")
}

/// The command, started by a shell once that has run `setup`.
pub fn after(setup: &str, command: &Command) -> Command {
    wrapped(&["sh", "-c", &format!("{setup} && exec \"$@\""), "sh"], command)
}

/// The command, as the last arguments of another.
pub fn wrapped(wrapper: &[&str], command: &Command) -> Command {
    let mut outer = Command::new(wrapper[0]);
    outer.args(&wrapper[1..]).arg(command.get_program()).args(command.get_args());
    outer.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    if let Some(folder) = command.get_current_dir() {
        outer.current_dir(folder);
    }
    outer
}

/// The streams are files rather than pipes, so that no amount of text can block either side.
pub fn run_with_input(command: &mut Command, input: &str) -> Result<Outcome, Failed> {
    let mut input_file = tempfile::tempfile()?;
    input_file.write_all(input.as_bytes())?;
    input_file.rewind()?;
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(input_file).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    let status = finish(command, &[&output, &errors])?;
    Ok(Outcome { status, output: contents(output)?, errors: contents(errors)? })
}

/// Runs a command whose streams are already set up; `captures` are the files that they fill.
pub fn finish(command: &mut Command, captures: &[&File]) -> Result<ExitStatus, Failed> {
    let mut child =
        command.spawn().map_err(|error| format!("cannot start {command:?}: {error}"))?;
    let result = wait_within_limits(&mut child, captures);
    if result.is_err() {
        child.kill()?;
        child.wait()?;
    }
    result
}

fn wait_within_limits(child: &mut Child, captures: &[&File]) -> Result<ExitStatus, Failed> {
    // valgrind slows a program some tens of times.
    let limit = Duration::from_secs(if is_under_memcheck() { 1200 } else { 60 });
    let start = Instant::now();
    let descriptor = process_descriptor(child);
    loop {
        pause_until_exit(descriptor.as_ref());
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        if start.elapsed() > limit {
            return Err(format!("still running after {limit:?}").into());
        }
        for capture in captures {
            if capture.metadata()?.len() > OUTPUT_LIMIT {
                return Err(format!("wrote more than {OUTPUT_LIMIT} bytes").into());
            }
        }
    }
}

/// A descriptor that becomes readable when the child exits, if the kernel has `pidfd_open`.
fn process_descriptor(child: &Child) -> Option<OwnedFd> {
    // SAFETY: the call takes only numbers.
    let number = unsafe { libc::syscall(libc::SYS_pidfd_open, child.id(), 0) };
    // SAFETY: nothing else owns the new descriptor.
    (number >= 0).then(|| unsafe { OwnedFd::from_raw_fd(number as i32) })
}

/// Waits for one interval at most. Most programs end far sooner, and the tests run tens of thousands.
fn pause_until_exit(process: Option<&OwnedFd>) {
    let Some(process) = process else {
        return thread::sleep(Duration::from_millis(POLL_MILLISECONDS.into()));
    };
    let mut request = libc::pollfd { fd: process.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: there is one request, and it outlives the call.
    unsafe { libc::poll(&mut request, 1, POLL_MILLISECONDS.into()) };
}

pub fn contents(mut capture: File) -> Result<String, Failed> {
    let mut bytes = Vec::new();
    capture.rewind()?;
    capture.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

impl Outcome {
    pub fn require(&self, holds: bool, fault: impl fmt::Display) -> Result<&Self, Failed> {
        if holds { Ok(self) } else { Err(format!("{fault}\n{self}").into()) }
    }

    pub fn has_status(&self, status: i32) -> Result<&Self, Failed> {
        self.require(self.status.code() == Some(status), format!("expected status {status}"))
    }

    pub fn prints(&self, expected: &str) -> Result<&Self, Failed> {
        self.require(self.output == expected, differences(expected, &self.output))
    }

    pub fn output_has(&self, text: &str) -> Result<&Self, Failed> {
        self.require(self.output.contains(text), format!("standard output lacks `{text}`"))
    }

    pub fn reports(&self, text: &str) -> Result<&Self, Failed> {
        self.require(self.errors.contains(text), format!("standard error lacks `{text}`"))
    }

    pub fn reports_nothing(&self) -> Result<&Self, Failed> {
        self.require(self.errors.is_empty(), "expected nothing on standard error")
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "--- {}", self.status)?;
        for (title, text) in [("output", &self.output), ("error", &self.errors)] {
            if !text.is_empty() {
                writeln!(formatter, "--- standard {title}\n{}", text.trim_end())?;
            }
        }
        Ok(())
    }
}

fn differences(expected: &str, printed: &str) -> String {
    const SHOWN: usize = 10;
    let expected: Vec<_> = expected.split_inclusive('\n').collect();
    let printed: Vec<_> = printed.split_inclusive('\n').collect();
    let show = |line: Option<&&str>| line.map_or("nothing".into(), |line| format!("{line:?}"));
    (0..expected.len().max(printed.len()))
        .filter(|&index| expected.get(index) != printed.get(index))
        .take(SHOWN)
        .map(|index| {
            let (expected, printed) = (show(expected.get(index)), show(printed.get(index)));
            format!("output line {}\n  expected {expected}\n  printed  {printed}", index + 1)
        })
        .collect::<Vec<_>>()
        .join("\n")
}
