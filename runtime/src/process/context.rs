//! All the state of the running program.
//!
//! Each field has its own lock or cell, so printing and failing never wait for anything else. All
//! start as constants, so there is no set-up, and a program links the code of only those it uses.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::ffi::c_char;
use std::io::IsTerminal;
use std::sync::atomic::{AtomicIsize, AtomicPtr, AtomicUsize};
use std::sync::{LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use quintet_inference::Generator;

use super::attempt::Attempt;
use super::options::CommandLine;
use super::progress::ProgressLine;
use super::timer::Timer;

pub struct Context {
    pub(super) command_line: OnceLock<CommandLine>,
    /// What has been printed, but not yet written to standard output.
    pub(super) output: Mutex<String>,
    pub(super) output_is_terminal: LazyLock<bool>,
    /// `None` unless a read is being watched.
    pub(super) progress: Mutex<Option<ProgressLine>>,
    /// Held for good by the first thread of a parallel loop to fail.
    pub failing: Mutex<()>,
    /// The places in the source that have given their warning.
    pub warned: Mutex<BTreeSet<String>>,
    /// When the program first read the clock.
    pub clock_start: OnceLock<Instant>,
    /// `None` unless a benchmark is being timed.
    pub timer: Mutex<Option<Timer>>,
    /// For the leak check.
    pub live_objects: AtomicIsize,
}

pub static CONTEXT: Context = Context {
    command_line: OnceLock::new(),
    output: Mutex::new(String::new()),
    output_is_terminal: LazyLock::new(|| std::io::stdout().is_terminal()),
    progress: Mutex::new(None),
    failing: Mutex::new(()),
    warned: Mutex::new(BTreeSet::new()),
    clock_start: OnceLock::new(),
    timer: Mutex::new(None),
    live_objects: AtomicIsize::new(0),
};

/// The part of the context of which each thread has its own.
pub struct ThreadContext {
    /// Where a failure jumps to, or null. It must never jump to another thread's stack.
    pub(super) innermost_attempt: Cell<*mut Attempt>,
    /// For random numbers without a seed. It is here so that a draw takes no lock.
    pub generator: RefCell<Option<Generator>>,
}

thread_local! {
    pub static THREAD: ThreadContext = const {
        ThreadContext {
            innermost_attempt: Cell::new(std::ptr::null_mut()),
            generator: RefCell::new(None),
        }
    };
}

// Generated code addresses these two by symbol, so they cannot be fields.

/// The place in the user's source of the runtime call in progress. Generated code stores it.
#[unsafe(no_mangle)]
pub(super) static QUINTET_SITE: AtomicPtr<c_char> = AtomicPtr::new(std::ptr::null_mut());

/// A recursive function stops the program when its frame lies below this address.
#[unsafe(no_mangle)]
pub(super) static QUINTET_STACK_LIMIT: AtomicUsize = AtomicUsize::new(0);

/// A panic ends the process, so no lock is ever seen poisoned.
pub fn lock<T>(field: &Mutex<T>) -> MutexGuard<'_, T> {
    field.lock().unwrap_or_else(PoisonError::into_inner)
}
