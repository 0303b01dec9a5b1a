//! Turns a generator's seeds into tests.
//!
//! `QUINTET_SEEDS=first..last` chooses the seeds, with both ends included.

use std::env;
use std::ops::RangeInclusive;

use libtest_mimic::{Failed, Trial};

/// One test for each batch of seeds.
pub fn trials(
    generator: &str,
    default: RangeInclusive<u64>,
    batch_size: usize,
    test: fn(&[u64]) -> Result<(), Failed>,
) -> Vec<Trial> {
    let seeds: Vec<u64> = chosen().unwrap_or(default).collect();
    seeds
        .chunks(batch_size)
        .map(|batch| {
            let name = format!("{generator}::seeds_{}_to_{}", batch[0], batch[batch.len() - 1]);
            let batch = batch.to_vec();
            Trial::test(name, move || test(&batch))
        })
        .collect()
}

/// Adds to a failure what it takes to repeat it.
pub fn blame(failure: &Failed, seed: u64, file_name: &str, source: &str) -> Failed {
    let message = failure.message().unwrap_or_default();
    format!("seed {seed}: {message}\n--- {file_name}\n{source}").into()
}

fn chosen() -> Option<RangeInclusive<u64>> {
    let text = env::var("QUINTET_SEEDS").ok()?;
    let seeds = text
        .split_once("..")
        .and_then(|(first, last)| Some(first.parse().ok()?..=last.parse().ok()?))
        .filter(|seeds| !seeds.is_empty())
        .unwrap_or_else(|| panic!("QUINTET_SEEDS takes first..last, not `{text}`"));
    Some(seeds)
}
