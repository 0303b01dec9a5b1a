//! A stream of pieces that are worked on by any thread, and finished in order by the caller.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::{SLOTS_PER_THREAD, alongside, count, lock};

/// Passes a few slots round three steps, on up to `most` threads, until `claim` returns false or
/// `finish` fails.
///
/// `claim` puts the next piece in a slot, on one thread at a time. `work` runs on many at once.
/// `finish` runs on this thread, so it need not be `Send`, and in the order of the claims. A slot
/// keeps its buffers between turns.
pub fn in_order<Slot: Default + Send, Failure>(
    most: usize,
    claim: impl FnMut(&mut Slot) -> bool + Send,
    work: impl Fn(&mut Slot) + Sync,
    mut finish: impl FnMut(&mut Slot) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let slots = if most <= 1 { 1 } else { most.min(count()) * SLOTS_PER_THREAD };
    let free = (0..slots).map(|_| Box::default()).collect();
    let state = State { free, ready: BTreeMap::new(), busy: 0, waiting: 0, is_over: false };
    let line = Line { state: Mutex::new(state), changed: Condvar::new() };
    let claims = Mutex::new((claim, 0usize));
    let produce = |mut slot: Box<Slot>| {
        let index = {
            let (claim, next) = &mut *lock(&claims);
            claim(&mut slot).then(|| std::mem::replace(next, *next + 1))
        };
        if index.is_some() {
            work(&mut slot);
        }
        line.change(|state| {
            state.busy -= 1;
            match index {
                Some(index) => drop(state.ready.insert(index, slot)),
                None => state.is_over = true,
            }
        })
    };
    let help = || {
        let mut state = lock(&line.state);
        while !state.is_over {
            state = match state.take_free() {
                Some(slot) => {
                    drop(state);
                    produce(slot)
                }
                None => line.wait(state),
            };
        }
    };
    alongside(most, &help, || {
        let _closing = Closing(&line);
        let (mut state, mut next) = (lock(&line.state), 0);
        loop {
            state = if let Some(mut slot) = state.ready.remove(&next) {
                drop(state);
                finish(&mut slot)?;
                next += 1;
                line.change(|state| state.free.push(slot))
            } else if let Some(slot) = state.take_free() {
                drop(state);
                produce(slot)
            } else if state.busy > 0 {
                line.wait(state)
            } else {
                return Ok(());
            };
        }
    })
}

struct State<Slot> {
    free: Vec<Box<Slot>>,
    ready: BTreeMap<usize, Box<Slot>>,
    /// How many slots are being claimed or worked on.
    busy: usize,
    waiting: usize,
    /// Whether nothing more is to be claimed.
    is_over: bool,
}

impl<Slot> State<Slot> {
    fn take_free(&mut self) -> Option<Box<Slot>> {
        let slot = self.free.pop_if(|_| !self.is_over)?;
        self.busy += 1;
        Some(slot)
    }
}

struct Line<Slot> {
    state: Mutex<State<Slot>>,
    changed: Condvar,
}

impl<Slot> Line<Slot> {
    fn change(&self, change: impl FnOnce(&mut State<Slot>)) -> MutexGuard<'_, State<Slot>> {
        let mut state = lock(&self.state);
        change(&mut state);
        // Waking nobody would still be a system call.
        if state.waiting > 0 {
            self.changed.notify_all();
        }
        state
    }

    fn wait<'a>(&self, mut state: MutexGuard<'a, State<Slot>>) -> MutexGuard<'a, State<Slot>> {
        state.waiting += 1;
        state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        state.waiting -= 1;
        state
    }
}

/// Sends the helpers home, however the caller leaves.
struct Closing<'a, Slot>(&'a Line<Slot>);

impl<Slot> Drop for Closing<'_, Slot> {
    fn drop(&mut self) {
        drop(self.0.change(|state| state.is_over = true));
    }
}
