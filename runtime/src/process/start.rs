//! The life of a program: read its flags, give it a stack, run it, and flush.

use std::ffi::{CStr, c_char};
use std::sync::atomic::Ordering::Relaxed;

use quintet_abi::ProgramOption;

use super::context::QUINTET_STACK_LIMIT;
use super::failure::{fail, report_panics, stop};
use super::options;
use super::output;
use crate::heap;

/// Only the pages that a program touches cost memory.
const STACK_SIZE: usize = 512 << 20;
/// Left below the limit for the library, and for the error message.
const STACK_RESERVE: usize = 2 << 20;

/// # Safety
/// `count` and `arguments` must be those of C's `main`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quintet_start(
    count: i32,
    arguments: *const *const c_char,
    program: extern "C" fn() -> i64,
    declared: Option<&'static ProgramOption>,
) -> i32 {
    report_panics();
    // A closed pipe, and a file that outgrows its limit, then arrive as errors.
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: ignoring a signal installs no handler.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
    // SAFETY: the caller's promise.
    let word = |index| unsafe { CStr::from_ptr(*arguments.add(index)) }.to_string_lossy().into();
    options::parse((0..count as usize).map(word).collect(), declared);

    let status = run_on_large_stack(program);
    output::flush();
    if std::env::var_os("QUINTET_CHECK_LEAKS").is_some() {
        output::write_error(&format!(
            "leak check: {} values still allocated\n",
            heap::live_objects()
        ));
    }
    exit_status(status)
}

/// The system keeps eight bits, which must not turn a failure such as 256 into success.
pub fn exit_status(status: i64) -> i32 {
    if status != 0 && status as u8 == 0 { 1 } else { (status as u8).into() }
}

fn run_on_large_stack(program: extern "C" fn() -> i64) -> i64 {
    // A limit on address space may allow only a smaller stack.
    for size in [STACK_SIZE, STACK_SIZE / 8, STACK_SIZE / 64] {
        let run = move || {
            let top = 0u8;
            QUINTET_STACK_LIMIT.store((&raw const top).addr() - size + STACK_RESERVE, Relaxed);
            install_overflow_handler();
            program()
        };
        if let Ok(thread) = std::thread::Builder::new().stack_size(size).spawn(run) {
            return thread.join().unwrap_or(1);
        }
    }
    fail("cannot make a stack for the program: out of memory or threads")
}

/// Reports a stack overflow in the runtime, whose recursion over nested values does not check the
/// stack limit as compiled functions do.
fn install_overflow_handler() {
    const SIZE: usize = 64 << 10;
    static mut SIGNAL_STACK: [u8; SIZE] = [0; SIZE];
    extern "C" fn handle(_: i32, fault: *mut libc::siginfo_t, _: *mut libc::c_void) {
        // SAFETY: the system describes the fault.
        let address = unsafe { (*fault).si_addr() }.addr();
        if QUINTET_STACK_LIMIT.load(Relaxed).wrapping_sub(address) < 2 * STACK_RESERVE {
            stop(&"stack overflow: a value is nested too deeply")
        }
        // Any other fault repeats on return, and then kills the process, as this handler runs once.
    }
    let stack = libc::stack_t { ss_sp: (&raw mut SIGNAL_STACK).cast(), ss_flags: 0, ss_size: SIZE };
    // SAFETY: zeros are a valid action, only this thread uses the signal stack, and `stop` allocates nothing.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handle as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESETHAND;
        libc::sigaltstack(&stack, std::ptr::null_mut());
        libc::sigaction(libc::SIGSEGV, &action, std::ptr::null_mut());
    }
}
