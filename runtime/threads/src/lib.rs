//! Shares parts of work between the calling thread and rayon's pool, which starts at first need.
//!
//! The caller works too, and waits only for helpers that have begun a part. So a helper that is
//! slow to wake costs nothing.

mod avx2;
mod fill;
mod pipeline;

use std::error::Error;
use std::num::NonZero;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, RwLock};

pub use avx2::with_avx2;
pub use fill::{Filler, fill};
pub use pipeline::{pinned_pipeline, pipeline};

/// How many threads work at once: one for each processor, or `QUINTET_THREADS` if that is fewer.
pub fn count() -> usize {
    static COUNT: OnceLock<usize> = OnceLock::new();
    *COUNT.get_or_init(start)
}

/// The result of `work` on each item, in the items' order. A single item starts no thread.
///
/// The caller takes items from the front and the helpers from the back, so that a repeated call
/// finds most of its data in the same processor's cache.
pub fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let items: Vec<T> = items.into_iter().collect();
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let (length, queue) = (items.len(), Mutex::new(items.into_iter().zip(&mut results)));
    let next = |is_caller| if is_caller { lock(&queue).next() } else { lock(&queue).next_back() };
    together(length, &|is_caller| {
        while let Some((item, result)) = next(is_caller) {
            *result = Some(work(item));
        }
    });
    drop(queue);
    results.into_iter().flatten().collect()
}

/// Runs `work` on this thread, with `true`, and on up to `most - 1` others, with `false`. The
/// others may never start, so the call on this thread must be able to do everything.
pub fn together(most: usize, work: &(dyn Fn(bool) + Sync)) {
    alongside(most, &|| work(false), || work(true));
}

/// Runs `own` on this thread, and meanwhile offers `work` to up to `most - 1` others.
fn alongside<R>(most: usize, work: &(dyn Fn() + Sync), own: impl FnOnce() -> R) -> R {
    type Work = &'static (dyn Fn() + Sync);

    /// Withdraws the work when dropped, which waits for the helpers that are running it.
    struct Offer(Arc<RwLock<Option<Work>>>);

    impl Drop for Offer {
        fn drop(&mut self) {
            *self.0.write().unwrap_or_else(PoisonError::into_inner) = None;
        }
    }

    if most <= 1 || count() == 1 {
        return own();
    }
    // SAFETY: helpers use the reference only under the read lock, and `Offer` takes it back under
    // the write lock before this function returns or unwinds.
    let lent = unsafe { std::mem::transmute::<&(dyn Fn() + Sync), Work>(work) };
    let offer = Offer(Arc::new(RwLock::new(Some(lent))));
    for _ in 1..most.min(count()) {
        let shared = Arc::clone(&offer.0);
        rayon_core::spawn(move || {
            let offered = shared.read().unwrap_or_else(PoisonError::into_inner);
            if let Some(work) = *offered {
                work();
            }
        });
    }
    own()
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn start() -> usize {
    let available = std::thread::available_parallelism().map_or(1, NonZero::get);
    let count = capped(available, std::env::var("QUINTET_THREADS").ok().as_deref());
    if count == 1 {
        return 1;
    }
    match rayon_core::ThreadPoolBuilder::new().num_threads(count).build_global() {
        // Only a failure to spawn has a source. Otherwise the pool is there already.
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
    use super::{capped, map, pinned_pipeline, pipeline};

    #[test]
    fn only_a_positive_number_caps_the_threads() {
        assert_eq!(capped(8, Some("2")), 2);
        assert_eq!(capped(8, Some("100")), 8);
        for cap in [None, Some(""), Some("0"), Some("-1"), Some("many")] {
            assert_eq!(capped(8, cap), 8);
        }
    }

    #[test]
    fn results_keep_their_order_also_in_nested_calls() {
        let sums = map(0..200, |outer| map(0..outer, |inner| inner).iter().sum::<i64>());
        assert!(sums.into_iter().eq((0..200).map(|outer| outer * (outer - 1) / 2)));
    }

    #[test]
    fn items_finish_in_order_until_one_fails() {
        for is_pinned in [false, true] {
            for (length, failing) in [(0, None), (5000, None), (5000, Some(700))] {
                let (mut items, mut finished) = (0..length, Vec::new());
                let claim = |slot: &mut u64| items.next().map(|item| *slot = item).is_some();
                let work = |slot: &mut u64| *slot *= 2;
                let mut finish = |slot: &mut u64| {
                    if Some(*slot / 2) == failing {
                        return Err(());
                    }
                    finished.push(*slot / 2);
                    Ok(())
                };
                let outcome = match is_pinned {
                    true => pinned_pipeline(4, claim, work, |slot, _| finish(slot), || {}),
                    false => pipeline(4, claim, work, finish),
                };
                assert_eq!(outcome.is_err(), failing.is_some(), "pinned: {is_pinned}");
                let expected = 0..failing.unwrap_or(length);
                assert!(finished.into_iter().eq(expected), "pinned: {is_pinned}");
            }
        }
    }
}
