//! When to use more than one thread. Work runs on rayon's global pool, which starts at first need.

use faer::Par;

/// Below this many multiplications, waking another thread costs more than it saves.
const PRODUCT_THRESHOLD: usize = 160 * 160 * 160;

/// A factorisation synchronises its threads far more often than a product does.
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
    match quintet_threads::count() {
        1 => Par::Seq,
        count => Par::rayon(count),
    }
}
