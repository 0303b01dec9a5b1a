//! Running code whose failure is kept for later, as that of a `~e` is.
//!
//! A failure jumps straight back here. Whatever the abandoned frames owned stays allocated.

use std::cell::Cell;
use std::ffi::c_void;
use std::fmt::Display;

use crate::value::Value;

/// Room for the C library's `jmp_buf` on any architecture.
type JumpBuffer = [u128; 32];

struct Attempt {
    resume: JumpBuffer,
    cause: Value,
}

thread_local! {
    static INNERMOST: Cell<*mut Attempt> = const { Cell::new(std::ptr::null_mut()) };
}

unsafe extern "C" {
    fn _longjmp(buffer: *mut c_void, value: i32) -> !;
}

/// The cause with which `action` failed, or none. Rust cannot call `setjmp`, so generated code
/// supplies `run`, which fills the buffer and then calls the action.
#[unsafe(no_mangle)]
pub extern "C" fn quintet_attempt(
    run: extern "C" fn(*mut c_void, extern "C" fn()),
    action: extern "C" fn(),
) -> Value {
    let mut attempt = std::mem::MaybeUninit::<Attempt>::uninit();
    let attempt = attempt.as_mut_ptr();
    let outer = INNERMOST.replace(attempt);
    // SAFETY: `cause` is written before it is read, and only the C library looks at the buffer.
    unsafe {
        (&raw mut (*attempt).cause).write(Value::None);
        run((&raw mut (*attempt).resume).cast(), action);
        INNERMOST.set(outer);
        (&raw const (*attempt).cause).read()
    }
}

/// Returns only if no attempt is being made.
pub fn abandon(cause: &dyn Display) {
    // Taken first, so that running out of memory for the cause stops the program.
    let attempt = INNERMOST.replace(std::ptr::null_mut());
    if !attempt.is_null() {
        // SAFETY: the attempt's frame is further up this thread's stack, with its buffer filled.
        // The frames between hold no lock, and nothing relies on their destructors.
        unsafe {
            (*attempt).cause = Value::Text(cause.to_string().into());
            _longjmp((&raw mut (*attempt).resume).cast(), 1)
        }
    }
}
