//! `quintet bench`

mod results;

use std::path::PathBuf;
use std::time::Duration;

use quintet_frontend::check::Purpose;
use quintet_frontend::diagnostic::counted;

use super::output::indented;
use super::subjects::{Choice, seconds};
use super::{Failure, output};
use results::{Results, Timing};

#[derive(clap::Args)]
pub struct Arguments {
    /// The program's root file
    file: PathBuf,
    /// How many batches of calls to time, for each function
    #[arg(long, value_name = "COUNT", default_value_t = 15)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    samples: u32,
    /// For how long to call a function before timing it
    #[arg(long, value_name = "SECONDS", default_value = "0.2", value_parser = seconds)]
    warm_up: Duration,
    /// Write the timings to this file as JSON; `-` is standard output, in place of the text
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Compare with the timings that `--json` wrote earlier, and fail if one is slower
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// By how much a median may exceed the baseline's
    #[arg(long, value_name = "PERCENT", default_value = "10", requires = "baseline", value_parser = percent)]
    threshold: f64,
    #[command(flatten)]
    choice: Choice,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse::<f64>().ok();
    number
        .filter(|number| number.is_finite() && *number >= 0.0)
        .ok_or("give a percentage that is not negative")
}

pub fn bench(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { file, choice, json, .. } = arguments;
    let (parsed, inputs) = choice.options.reading.parse(file)?;
    let baseline = arguments.baseline.as_deref().map(Results::read).transpose()?;
    let names = choice.names(&parsed, Purpose::Benchmarks);
    if names.is_empty() && parsed.diagnostics.is_empty() {
        let wanted = choice.wanted(Purpose::Benchmarks);
        return Err(Failure::Environment(format!("`{}` has no {wanted}", file.display())));
    }
    let runner = choice.build(&parsed, Purpose::Benchmarks)?;
    if let Some(path) = json {
        output::check_target(path, "--json", &inputs.paths())?;
    }
    let environment = [
        ("QUINTET_WARM_UP", arguments.warm_up.as_secs_f64().to_string()),
        ("QUINTET_SAMPLES", arguments.samples.to_string()),
    ];
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or_default();
    let (mut timings, mut failures) = (Vec::new(), Vec::new());
    for name in &names {
        let ending = runner.run(name, &environment)?;
        let Ok(report) = &ending.report else {
            failures.push(format!("`{name}` failed:\n{}", indented(&ending.account()).trim_end()));
            continue;
        };
        let timing = Timing::of(name, report)
            .ok_or_else(|| Failure::Bug(format!("the timings are {report}")))?;
        let comparison = baseline.as_ref().map(|baseline| match baseline.change(&timing) {
            Some(change) => format!("  {change:+.1}% on the baseline"),
            None => "  not in the baseline".to_owned(),
        });
        if json.as_ref().is_none_or(|path| path != "-") {
            output::print(format!("{name:width$}  {timing}{}\n", comparison.unwrap_or_default()))?;
        }
        timings.push(timing);
    }
    if !failures.is_empty() {
        return Err(Failure::Environment(failures.join("\nerror: ")));
    }
    let results = Results::new(timings);
    let verdict =
        baseline.as_ref().map_or(Ok(()), |baseline| judge(&results, baseline, arguments.threshold));
    if let Some(path) = json {
        let real = |path: &PathBuf| path.canonicalize().ok();
        let written =
            match baseline.filter(|_| real(path) == arguments.baseline.as_ref().and_then(real)) {
                // Slower timings must not become the baseline that they failed against.
                Some(baseline) => verdict.is_ok().then(|| baseline.updated(results)),
                None => Some(results),
            };
        written.map_or(Ok(()), |results| {
            output::write(path, results.to_json().as_bytes(), output::PLAIN)
        })?;
    }
    verdict.map_err(Failure::Environment)
}

fn judge(results: &Results, baseline: &Results, threshold: f64) -> Result<(), String> {
    let changes: Vec<_> = results
        .benchmarks
        .iter()
        .filter_map(|timing| Some((&timing.name, baseline.change(timing)?)))
        .collect();
    if changes.is_empty() {
        return Err("the baseline has none of these benchmarks, so nothing was compared".to_owned());
    }
    let slower = changes.iter().filter(|(_, change)| *change > threshold);
    let slower: Vec<_> = slower.map(|(name, change)| format!("`{name}` by {change:.1}%")).collect();
    if slower.is_empty() {
        return Ok(());
    }
    let count = counted(slower.len(), "benchmark");
    Err(format!(
        "{count} became slower by more than the threshold of {threshold}%: {}",
        slower.join(", ")
    ))
}
