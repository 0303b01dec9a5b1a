//! `quintet test`

mod junit;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use quintet_frontend::check::Purpose;
use quintet_frontend::language::Language;
use quintet_frontend::source::cause_of;
use walkdir::WalkDir;

use super::output::indented;
use super::subjects::{Choice, Ending};
use super::{Failure, output};

#[derive(clap::Args)]
pub struct Arguments {
    /// Programs, or folders to search for them
    #[arg(default_value = ".")]
    paths: Vec<PathBuf>,
    /// Also write the results to this file, as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Show what the tests that pass print, too
    #[arg(long)]
    show_output: bool,
    #[command(flatten)]
    choice: Choice,
}

/// The tests of one file.
struct Suite {
    file: String,
    cases: Vec<Case>,
}

struct Case {
    name: String,
    time: Duration,
    ending: Ending,
    is_compiled: bool,
}

impl Case {
    fn has_failed(&self) -> bool {
        self.ending.report.is_err()
    }
}

/// Gives the exit status.
pub fn test(arguments: &Arguments) -> Result<u8, Failure> {
    let files = files(&arguments.paths)?;
    check_junit(arguments, &files)?;
    let mut suites = Vec::new();
    for file in &files {
        let cases = test_file(file, arguments)?;
        suites
            .extend((!cases.is_empty()).then(|| Suite { file: file.display().to_string(), cases }));
    }
    let (failed, passed): (Vec<_>, Vec<_>) =
        suites.iter().flat_map(|suite| &suite.cases).partition(|case| case.has_failed());
    if suites.is_empty() {
        output::warn(&format!("there is no {}", arguments.choice.wanted(Purpose::Tests)));
    }
    output::print(format!("{} passed, {} failed\n", passed.len(), failed.len()))?;
    if let Some(path) = &arguments.junit {
        output::write(path, &junit::document(&suites), output::PLAIN)?;
    }
    Ok(u8::from(!failed.is_empty()))
}

fn check_junit(arguments: &Arguments, inputs: &[PathBuf]) -> Result<(), Failure> {
    arguments.junit.as_ref().map_or(Ok(()), |path| output::check_target(path, "--junit", inputs))
}

/// The programs to test, without repeats. A folder's come in order of name, without hidden ones.
fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    for path in paths {
        let walk = WalkDir::new(path).sort_by_file_name().into_iter();
        let is_hidden =
            |entry: &walkdir::DirEntry| entry.file_name().as_encoded_bytes().starts_with(b".");
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry)) {
            let entry = entry.map_err(|error| {
                let cause = error.io_error().map_or(error.to_string(), cause_of);
                Failure::WrongCall(format!(
                    "cannot read `{}`: {cause}",
                    error.path().unwrap_or(path).display()
                ))
            })?;
            let found = entry.path();
            if !found.is_dir()
                && (entry.depth() == 0 || Language::of(found).is_ok())
                && seen.insert(found.canonicalize().unwrap_or_else(|_| found.to_owned()))
            {
                files.push(found.strip_prefix(".").unwrap_or(found).to_owned());
            }
        }
    }
    Ok(files)
}

/// Shows each result as it comes.
fn test_file(file: &Path, arguments: &Arguments) -> Result<Vec<Case>, Failure> {
    /// Stands for the tests of a file whose errors keep them from being listed.
    const UNKNOWN: &str = "(the whole file)";
    let choice = &arguments.choice;
    let is_named =
        arguments.paths.iter().any(|path| path.strip_prefix(".").unwrap_or(path) == file);
    let (mut names, runner) = match choice.options.reading.parse(file) {
        Ok((parsed, inputs)) => {
            let names = choice.names(&parsed, Purpose::Tests);
            let mentions_tests = parsed.sources.file(parsed.root).text.contains("test_");
            let may_hide_tests = !parsed.diagnostics.is_empty() && (is_named || mentions_tests);
            if names.is_empty() && !may_hide_tests {
                return Ok(Vec::new());
            }
            let runner = choice.build(&parsed, Purpose::Tests);
            check_junit(arguments, &inputs.paths())?;
            (names, runner)
        }
        Err(Failure::WrongCall(cause)) if !is_named => {
            Failure::WrongCall(cause.clone()).report();
            (Vec::new(), Err(Failure::Reported(cause)))
        }
        Err(failure) => return Err(failure),
    };
    let runner = match runner {
        Ok(runner) => Ok(runner),
        Err(Failure::Reported(errors)) => Err(errors),
        Err(failure) => return Err(failure),
    };
    if names.is_empty() {
        names.push(UNKNOWN.to_owned());
    }
    let run = |name: String| {
        let start = Instant::now();
        let ending = match &runner {
            Ok(runner) => runner.run(&name, &[])?,
            Err(errors) => Ending {
                report: Err("the file does not compile".to_owned()),
                output: errors.clone(),
            },
        };
        let case = Case { name, time: start.elapsed(), ending, is_compiled: runner.is_ok() };
        output::print(describe(&case, file, arguments.show_output))?;
        Ok(case)
    };
    names.into_iter().map(run).collect()
}

fn describe(case: &Case, file: &Path, shows_output: bool) -> String {
    let details = match &case.ending.report {
        // The errors have been shown.
        Err(cause) if !case.is_compiled => cause.clone(),
        Ok(_) if !shows_output => String::new(),
        _ => case.ending.account(),
    };
    let verdict = if case.has_failed() { "FAIL" } else { "ok  " };
    format!("{verdict} {}: {}\n{}", file.display(), case.name, indented(&details))
}
