//! A stream of pieces that are each worked on and finished by one thread, in turn.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::{SLOTS_PER_THREAD, lock, together};

/// As [`in_order`](crate::in_order), but `finish` runs on the thread that did the work, with `true`
/// if that is the caller. So a slot never moves to another processor's cache.
///
/// A thread runs `between` when it holds no piece, so that it keeps no other waiting.
pub fn in_turns<Slot: Default, Failure: Send>(
    most: usize,
    claim: impl FnMut(&mut Slot) -> bool + Send,
    work: impl Fn(&mut Slot) + Sync,
    finish: impl FnMut(&mut Slot, bool) -> Result<(), Failure> + Send,
    between: impl Fn() + Sync,
) -> Result<(), Failure> {
    let (claims, finish) = (Mutex::new((claim, 0usize)), Mutex::new(finish));
    let (turn, changed) = (
        Mutex::new(Turn { next: 0, waiting: 0, failure: None, has_panicked: false }),
        Condvar::new(),
    );
    together(most, &|is_caller| {
        let _alarm = Alarm(&turn, &changed);
        let (mut ready, mut free) = (VecDeque::new(), Vec::new());
        let mut has_more = true;
        while has_more || !ready.is_empty() {
            let mut state = lock(&turn);
            if state.failure.is_some() || state.has_panicked {
                return;
            }
            if let Some((_, mut slot)) = ready.pop_front_if(|(index, _)| *index == state.next) {
                drop(state);
                let outcome = lock(&finish)(&mut slot, is_caller);
                free.push(slot);
                let mut state = lock(&turn);
                (state.next, state.failure) = (state.next + 1, outcome.err());
                // Waking nobody would still be a system call.
                if state.waiting > 0 {
                    changed.notify_all();
                }
            } else if has_more && ready.len() < SLOTS_PER_THREAD {
                drop(state);
                if ready.is_empty() {
                    between();
                }
                let (mut slot, mut claims) = (free.pop().unwrap_or_default(), lock(&claims));
                let index = claims.1;
                has_more = claims.0(&mut slot);
                if has_more {
                    claims.1 += 1;
                    drop(claims);
                    work(&mut slot);
                    ready.push_back((index, slot));
                }
            } else {
                state.waiting += 1;
                changed.wait(state).unwrap_or_else(PoisonError::into_inner).waiting -= 1;
            }
        }
    });
    turn.into_inner().unwrap_or_else(PoisonError::into_inner).failure.map_or(Ok(()), Err)
}

struct Turn<Failure> {
    next: usize,
    waiting: usize,
    failure: Option<Failure>,
    has_panicked: bool,
}

/// Keeps the others from waiting for a thread that is unwinding.
struct Alarm<'a, Failure>(&'a Mutex<Turn<Failure>>, &'a Condvar);

impl<Failure> Drop for Alarm<'_, Failure> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            lock(self.0).has_panicked = true;
            self.1.notify_all();
        }
    }
}
