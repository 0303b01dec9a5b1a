//! What the compiler's outlined loops call: threads, scratch memory and the choice of vectors.

use std::alloc::Layout;

use crate::process::context::{CONTEXT, lock};

/// A generated function with its captured values, which follow this in memory.
#[repr(C)]
pub struct Closure {
    call: extern "C" fn(&Closure, i64, i64, *mut u8, *mut u8),
}

impl Closure {
    /// # Safety
    /// The function must take such a range of iterations, and such buffers if it takes any.
    pub unsafe fn run(&self, start: i64, end: i64, buffers: [*mut u8; 2]) {
        (self.call)(self, start, end, buffers[0], buffers[1]);
    }
}

/// Runs the iterations from `start` up to `end` on all threads, in chunks that are multiples of `grain`.
///
/// # Safety
/// `body` must run any part of that range, and no two iterations may touch one element that is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_parallel(body: &Closure, start: i64, end: i64, grain: i64) {
    /// Iterations may differ in cost, and threads in speed.
    const CHUNKS_PER_THREAD: usize = 16;
    let chunks = match quintet_threads::count() {
        1 => 1,
        threads => threads * CHUNKS_PER_THREAD,
    };
    let size = ((end - start).max(1) as usize).div_ceil(chunks).next_multiple_of(grain as usize);
    quintet_threads::map((start..end).step_by(size), |first| {
        // SAFETY: the caller's promise, and the chunks do not overlap.
        unsafe { body.run(first, end.min(first + size as i64), [std::ptr::null_mut(); 2]) }
    });
}

/// Returns only in the first thread to call it, so that one fault is reported with its own place.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_claim_failure() {
    std::mem::forget(lock(&CONTEXT.failing));
}

/// The width of the widest vectors that both this processor and the compiler have, or zero.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_vector_bytes() -> i64 {
    #[cfg(target_arch = "x86_64")]
    {
        static BYTES: std::sync::LazyLock<i64> = std::sync::LazyLock::new(|| {
            use std::arch::is_x86_feature_detected as has;
            let is_wide =
                has!("avx512f") && has!("avx512vl") && has!("avx512dq") && has!("avx512bw");
            if has!("avx2") && has!("fma") { 32 << u8::from(is_wide) } else { 0 }
        });
        *BYTES
    }
    #[cfg(not(target_arch = "x86_64"))]
    0
}

fn scratch_layout(bytes: i64) -> Layout {
    Layout::from_size_align(bytes.max(1) as usize, 64).expect("a loop's bounds are modest")
}

#[unsafe(no_mangle)]
pub extern "C" fn quintet_scratch(bytes: i64) -> *mut u8 {
    // SAFETY: the size is not zero.
    unsafe { std::alloc::alloc(scratch_layout(bytes)) }
}

/// # Safety
/// `block` came from `quintet_scratch` with this size, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_free_scratch(block: *mut u8, bytes: i64) {
    // SAFETY: the caller's promise.
    unsafe { std::alloc::dealloc(block, scratch_layout(bytes)) }
}
