//! Catching a failure so that it can be reported later, which `~e` needs.
//!
//! A failure jumps straight back here. Whatever the abandoned frames owned stays allocated.

use std::ffi::c_void;
use std::fmt::Display;

use super::context::THREAD;
use crate::value::Value;

/// Room for the C library's `jmp_buf` on any architecture.
type JumpBuffer = [u128; 32];

pub(super) struct Attempt {
    resume: JumpBuffer,
    cause: Value,
}

unsafe extern "C" {
    fn _longjmp(buffer: *mut c_void, value: i32) -> !;
}

fn replace_innermost(attempt: *mut Attempt) -> *mut Attempt {
    THREAD.with(|thread| thread.innermost_attempt.replace(attempt))
}

/// Returns why `action` failed, or none. Rust cannot call `setjmp`, so generated code
/// supplies `run`, which fills the buffer and then calls the action.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_attempt(
    run: extern "C" fn(*mut c_void, extern "C" fn()),
    action: extern "C" fn(),
) -> Value {
    let mut attempt = std::mem::MaybeUninit::<Attempt>::uninit();
    let attempt = attempt.as_mut_ptr();
    let outer = replace_innermost(attempt);
    // SAFETY: `cause` is written before it is read, and only the C library looks at the buffer.
    unsafe {
        (&raw mut (*attempt).cause).write(Value::None);
        run((&raw mut (*attempt).resume).cast(), action);
        replace_innermost(outer);
        (&raw const (*attempt).cause).read()
    }
}

/// Jumps to the innermost attempt on this thread. Returns only if there is none.
pub fn abandon(cause: &dyn Display) {
    // Taken first, so that running out of memory for the cause stops the program.
    let attempt = replace_innermost(std::ptr::null_mut());
    if !attempt.is_null() {
        // SAFETY: the attempt's frame is further up this thread's stack, with its buffer filled.
        // The frames between hold no lock, and nothing relies on their destructors.
        unsafe {
            (*attempt).cause = Value::Text(cause.to_string().into());
            _longjmp((&raw mut (*attempt).resume).cast(), 1)
        }
    }
}
