//! The global allocator, and the count of live objects that the leak check reads.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::Ordering::Relaxed;

use mimalloc::MiMalloc;

use crate::process::context::CONTEXT;
use crate::process::failure::fail;

pub fn live_objects() -> isize {
    CONTEXT.live_objects.load(Relaxed)
}

/// Only one thread makes and frees objects, so this needs no locked instruction.
pub(super) fn count_objects(change: isize) {
    CONTEXT.live_objects.store(CONTEXT.live_objects.load(Relaxed) + change, Relaxed);
}

pub(super) fn out_of_memory(bytes: impl std::fmt::Display) -> ! {
    fail(format_args!("out of memory: {bytes} bytes were asked for"))
}

/// The kernel would promise a block larger than the machine, and kill the program when it is used.
fn exceeds_machine(bytes: usize) -> bool {
    const ALWAYS_PLAUSIBLE: usize = 1 << 30;
    if bytes <= ALWAYS_PLAUSIBLE {
        return false;
    }
    // SAFETY: the structure is plain integers, and `sysinfo` only fills it in.
    let (status, machine) = unsafe {
        let mut machine: libc::sysinfo = std::mem::zeroed();
        (libc::sysinfo(&mut machine), machine)
    };
    let units = u128::from(machine.totalram) + u128::from(machine.totalswap);
    status == 0 && bytes as u128 > units * u128::from(machine.mem_unit)
}

#[inline]
fn checked(bytes: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let block = if exceeds_machine(bytes) { std::ptr::null_mut() } else { allocate() };
    if block.is_null() {
        out_of_memory(bytes);
    }
    block
}

/// mimalloc, stopping the program with a message where it would return null.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: every call is passed on unchanged, and failing exits without unwinding.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are mimalloc's requirements.
        checked(layout.size(), || unsafe { MiMalloc.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        checked(layout.size(), || unsafe { MiMalloc.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        checked(size, || unsafe { MiMalloc.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { MiMalloc.dealloc(block, layout) }
    }
}
