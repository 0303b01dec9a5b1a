//! Faults in a growing buffer's pages a little before they are written.
//!
//! Clearing fresh pages can take as long as parsing what goes in them. Left to the first write, it
//! would happen while blocks are assembled, which only one thread can do at a time.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// A huge page.
const STEP: usize = 2 << 20;
const STEPS_AHEAD: usize = 2;

/// The addresses of pages that will soon be written.
#[derive(Default)]
pub(crate) struct Prefaulter(Mutex<VecDeque<usize>>);

impl Prefaulter {
    /// Takes a buffer's unused capacity before and after it was added to.
    pub fn schedule(&self, before: Range<usize>, after: Range<usize>) {
        let page = (after.start / STEP + STEPS_AHEAD) * STEP;
        if before.start / STEP != after.start / STEP && page + STEP <= after.end {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push_back(page);
        }
    }

    pub fn prefault(&self) {
        let next = || self.0.lock().unwrap_or_else(PoisonError::into_inner).pop_front();
        std::iter::from_fn(next).for_each(populate);
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn populate(page: usize) {
    let address = std::ptr::without_provenance_mut(page);
    // SAFETY: this advice changes no byte and no mapping, so it is harmless even if the buffer has
    // since been freed. A failure, as on an old kernel, leaves the work to the first write.
    unsafe { libc::madvise(address, STEP, libc::MADV_POPULATE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
fn populate(_: usize) {}
