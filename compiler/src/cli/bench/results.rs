//! The timings of benchmarks, and the JSON file that keeps them.

use std::fmt;
use std::path::Path;

use quintet_frontend::diagnostic::counted;
use quintet_frontend::files::Disk;
use quintet_frontend::source;
use serde::{Deserialize, Serialize};

use crate::cli::Failure;

/// Files of every earlier version must stay readable as baselines.
const FORMAT_VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Results {
    format_version: u32,
    pub benchmarks: Vec<Timing>,
}

/// Each time is that of one call, in seconds. A baseline needs only the name and the median.
#[derive(Serialize, Deserialize)]
pub struct Timing {
    pub name: String,
    median: f64,
    /// The median of the samples' distances from their median.
    #[serde(default)]
    spread: f64,
    #[serde(default)]
    calls_per_sample: u64,
    #[serde(default)]
    samples: Vec<f64>,
}

impl Results {
    pub fn new(benchmarks: Vec<Timing>) -> Self {
        Self { format_version: FORMAT_VERSION, benchmarks }
    }

    pub fn read(path: &Path) -> Result<Self, Failure> {
        source::read(&Disk, path).and_then(|text| Self::parse(&text)).map_err(|cause| {
            Failure::WrongCall(format!("cannot read the baseline `{}`: {cause}", path.display()))
        })
    }

    fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            format_version: u32,
        }
        let foreign = |error| format!("it is not what `quintet bench --json` writes: {error}");
        let Header { format_version } = serde_json::from_str(text).map_err(foreign)?;
        if format_version > FORMAT_VERSION {
            return Err(format!(
                "its format has version {format_version}, which needs a later Quintet"
            ));
        }
        let results: Self = serde_json::from_str(text).map_err(foreign)?;
        match results.benchmarks.iter().find(|timing| timing.median <= 0.0) {
            Some(timing) => Err(format!("the median of `{}` is not above zero", timing.name)),
            None => Ok(results),
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("it is only strings and numbers") + "\n"
    }

    /// Takes the later timings, and keeps the old ones of the benchmarks that were not run.
    pub fn updated(mut self, later: Results) -> Self {
        self.benchmarks.retain(|own| later.benchmarks.iter().all(|timing| timing.name != own.name));
        self.benchmarks.extend(later.benchmarks);
        Self::new(self.benchmarks)
    }

    /// By what percentage a timing is slower than the one of its name here.
    pub fn change(&self, timing: &Timing) -> Option<f64> {
        let earlier = self.benchmarks.iter().find(|earlier| earlier.name == timing.name)?;
        Some(100.0 * (timing.median / earlier.median - 1.0))
    }
}

impl Timing {
    /// Reads what the program reported: the calls in a batch, and then the samples.
    pub fn of(name: &str, report: &str) -> Option<Self> {
        let numbers: Vec<f64> = serde_json::from_str(report).ok()?;
        let (&calls, samples) = numbers.split_first()?;
        let median = quintet_statistics::median(samples)?;
        let distances: Vec<f64> = samples.iter().map(|sample| (sample - median).abs()).collect();
        let spread = quintet_statistics::median(&distances)?;
        let (name, samples) = (name.to_owned(), samples.to_vec());
        Some(Self { name, median, spread, calls_per_sample: calls as u64, samples })
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let units = [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)];
        let (unit, size) =
            units.into_iter().find(|&(_, size)| self.median >= size).unwrap_or(("ns", 1e-9));
        write!(
            formatter,
            "median {:6.2} {unit:2}  spread {:4.1}%  ({} of {})",
            self.median / size,
            100.0 * self.spread / self.median,
            counted(self.samples.len(), "sample"),
            counted(self.calls_per_sample as usize, "call"),
        )
    }
}

#[test]
fn one_outlier_moves_neither_the_median_nor_the_spread() {
    let timing = Timing::of("bench_sum", "[40, 0.004, 0.9, 0.003, 0.005, 0.002, 0.001]").unwrap();
    assert_eq!(timing.to_string(), "median   3.50 ms  spread 42.9%  (6 samples of 40 calls)");
}
