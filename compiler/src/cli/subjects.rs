//! Runs one test or benchmark of a file in a process of its own.
//!
//! `stdlib/subjects.darn` is the program's side of this.

use std::ffi::OsString;
use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use quintet_frontend::check::Purpose;
use quintet_frontend::load::Parsed;
use quintet_frontend::source::cause_of;
use tempfile::TempDir;

use super::Failure;
use super::compile::{self, Build, Options};
use super::messages::StandardOutput;
use crate::codegen::Cpu;

/// The flags that `test` and `bench` share.
#[derive(clap::Args)]
pub struct Choice {
    /// Run only the functions whose names contain this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Stop a function that runs for longer than this, and count it as failed
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    pub options: Options,
    /// The processor to compile for: portable, native, or a name such as znver4
    #[arg(long, default_value = "native")]
    cpu: Cpu,
    /// The program's own arguments
    #[arg(last = true)]
    arguments: Vec<OsString>,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds that is not negative")
}

impl Choice {
    pub fn names(&self, parsed: &Parsed, purpose: Purpose) -> Vec<String> {
        let names = purpose.entry_points(parsed).map(|function| function.name.text.to_string());
        names.filter(|name| name.contains(self.filter.as_deref().unwrap_or_default())).collect()
    }

    /// Describes what was looked for, for the message that nothing was found.
    pub fn wanted(&self, purpose: Purpose) -> String {
        let filter = self.filter.as_ref().map(|text| format!(" and contains `{text}`"));
        let prefix = purpose.prefix().unwrap_or_default();
        format!("function whose name starts with `{prefix}`{}", filter.unwrap_or_default())
    }

    pub fn build(&self, parsed: &Parsed, purpose: Purpose) -> Result<Runner<'_>, Failure> {
        let build = Build { parsed, options: &self.options, cpu: &self.cpu, purpose };
        let program = build.check(StandardOutput::Taken)?.program;
        let (scratch, executable) = compile::on_disk(&build.executable(program)?)?;
        Ok(Runner { choice: self, scratch, executable })
    }
}

pub struct Runner<'a> {
    choice: &'a Choice,
    scratch: TempDir,
    executable: PathBuf,
}

pub struct Ending {
    /// What the program reported when the function had returned, or why it did not.
    pub report: Result<String, String>,
    /// The end of its standard output and standard error.
    pub output: String,
}

impl Runner<'_> {
    pub fn run(&self, name: &str, environment: &[(&str, String)]) -> Result<Ending, Failure> {
        let path = self.scratch.path().join("report");
        let mut command = compile::dependent(&self.executable);
        command.args(&self.choice.arguments).envs(environment.iter().cloned());
        command.env("QUINTET_SUBJECT", name).env("QUINTET_REPORT", &path);
        let (status, output) = capture(command, self.choice.timeout).map_err(|error| {
            Failure::Environment(format!("cannot run `{name}`: {}", cause_of(&error)))
        })?;
        let report = std::fs::read_to_string(&path)
            .and_then(|text| std::fs::remove_file(&path).map(|()| text));
        // The message may start in mid-line, if the program's last output had no line break.
        let error = (output.lines().rev().find_map(|line| line.strip_prefix("error: ")))
            .or_else(|| output.rsplit_once("error: ")?.1.lines().next());
        let report = match status.map(|status| (status.code(), status.signal())) {
            None => Err(format!(
                "it was still running after {:?}",
                self.choice.timeout.unwrap_or_default()
            )),
            Some((Some(0), _)) => {
                report.map_err(|_| format!("the program ended before `{name}` had returned"))
            }
            Some((Some(1 | 2), _)) if let Some(error) = error => Err(error.to_owned()),
            Some((Some(status), _)) => Err(format!("the program ended with status {status}")),
            Some((None, signal)) => {
                Err(format!("the program was killed by signal {}", signal.unwrap_or_default()))
            }
        };
        Ok(Ending { report, output })
    }
}

impl Ending {
    /// The output, and the cause of a failure unless that is in it.
    pub fn account(&self) -> String {
        let mut lines: String = self.output.lines().flat_map(|line| [line, "\n"]).collect();
        if let Err(cause) = &self.report
            && !lines.contains(&format!("error: {cause}\n"))
        {
            lines += &format!("error: {cause}\n");
        }
        lines
    }
}

/// There is no status if the time ran out.
fn capture(
    mut command: Command,
    timeout: Option<Duration>,
) -> io::Result<(Option<ExitStatus>, String)> {
    let (reader, writer) = io::pipe()?;
    let mut program =
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // Our copy of the pipe's writing end is in the command, and would keep the pipe open.
    drop(command);
    let (alive, ended) = mpsc::channel::<()>();
    let reading = std::thread::Builder::new().spawn(move || {
        let _alive = alive;
        tail(reader)
    })?;
    let is_late = timeout
        .is_some_and(|limit| ended.recv_timeout(limit) == Err(mpsc::RecvTimeoutError::Timeout));
    if is_late {
        program.kill()?;
    }
    let status = program.wait()?;
    Ok(((!is_late).then_some(status), reading.join().expect("reading does not panic")?))
}

/// Only the end is kept, since a function may print without end.
fn tail(mut reader: impl Read) -> io::Result<String> {
    const MOST_BYTES: usize = 16 << 10;
    let (mut kept, mut is_cut) = (Vec::new(), false);
    while reader.by_ref().take(MOST_BYTES as u64).read_to_end(&mut kept)? > 0 {
        is_cut |= kept.len() > MOST_BYTES;
        kept.drain(..kept.len().saturating_sub(MOST_BYTES));
    }
    let mark = if is_cut { "(earlier output is left out)\n" } else { "" };
    Ok(format!("{mark}{}", String::from_utf8_lossy(&kept)))
}
