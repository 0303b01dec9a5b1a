//! When to use more than one thread. Work runs on rayon's global pool, which starts at first need.

use std::error::Error;
use std::num::NonZero;
use std::sync::OnceLock;

use faer::Par;

/// Below this many multiplications, waking another thread costs more than it saves.
const PRODUCT_THRESHOLD: usize = 160 * 160 * 160;

/// A factorisation meets its other threads far more often than a product does.
const FACTORISATION_THRESHOLD: usize = 512 * 512 * 512;

/// A spectrum takes many times the work of an elimination of the same size.
const SPECTRUM_THRESHOLD: usize = 384 * 384 * 384;

pub(crate) fn for_product(multiplications: usize) -> Par {
    if multiplications < PRODUCT_THRESHOLD { Par::Seq } else { pool() }
}

/// Also makes the choice faer's default, which its decompositions read.
pub(crate) fn for_factorisation(rows: usize, columns: usize) -> Par {
    from_threshold(rows, columns, FACTORISATION_THRESHOLD)
}

/// As [`for_factorisation`], for singular values and a symmetric matrix's eigenvalues.
pub(crate) fn for_spectrum(rows: usize, columns: usize) -> Par {
    from_threshold(rows, columns, SPECTRUM_THRESHOLD)
}

fn from_threshold(rows: usize, columns: usize, threshold: usize) -> Par {
    let work = (rows * columns).saturating_mul(rows.min(columns));
    let threads = if work < threshold { Par::Seq } else { pool() };
    faer::set_global_parallelism(threads);
    threads
}

fn pool() -> Par {
    static COUNT: OnceLock<usize> = OnceLock::new();
    match *COUNT.get_or_init(start) {
        0 | 1 => Par::Seq,
        count => Par::rayon(count),
    }
}

fn start() -> usize {
    let available = std::thread::available_parallelism().map_or(1, NonZero::get);
    let count = capped(available, std::env::var("QUINTET_THREADS").ok().as_deref());
    if count == 1 {
        return 1;
    }
    match rayon::ThreadPoolBuilder::new().num_threads(count).build_global() {
        // Only a failure to spawn has a source. Otherwise another part of the runtime was first.
        Err(error) if error.source().is_some() => 1,
        _ => count,
    }
}

fn capped(available: usize, cap: Option<&str>) -> usize {
    let cap = cap.and_then(|text| text.trim().parse::<NonZero<usize>>().ok());
    cap.map_or(available, |cap| available.min(cap.get()))
}

#[cfg(test)]
mod tests {
    use super::capped;

    #[test]
    fn only_a_positive_number_caps_the_threads() {
        assert_eq!(capped(8, Some("2")), 2);
        assert_eq!(capped(8, Some("100")), 8);
        for cap in [None, Some(""), Some("0"), Some("-1"), Some("many")] {
            assert_eq!(capped(8, cap), 8);
        }
    }
}
