//! An ordered pipeline: items are claimed one at a time, worked on in parallel, and finished in the
//! order of their claims. Each item is held in a slot, which keeps its buffers for a later item.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::{alongside, count, lock, together};

/// Enough that a thread seldom waits for a slower one, and few enough to stay in the caches.
const SLOTS_PER_THREAD: usize = 3;

/// Runs on up to `most` threads, until `claim` returns false or `finish` fails.
///
/// `claim` puts the next item in a slot, on one thread at a time. `work` runs on many at once.
/// `finish` runs only on the calling thread, so it need not be `Send`.
pub fn pipeline<Slot: Default + Send, Failure>(
    most: usize,
    mut claim: impl FnMut(&mut Slot) -> bool + Send,
    work: impl Fn(&mut Slot) + Sync,
    mut finish: impl FnMut(&mut Slot) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let pipeline = Pipeline::new(&mut claim, &work, &|| {});
    let pool = pipeline.add_pool(if most <= 1 { 1 } else { most.min(count()) * SLOTS_PER_THREAD });
    let help = || drop(pipeline.run::<Failure>(pool, None));
    alongside(most, &help, || pipeline.run(pool, Some(&mut finish)))
}

/// As [`pipeline`], but each thread finishes the items that it worked on, so that a slot never moves
/// to another processor's cache. `finish` is told whether it is on the calling thread.
///
/// A thread runs `when_idle` between items, when it holds none that another could be waiting for.
pub fn pinned_pipeline<Slot: Default + Send, Failure: Send>(
    most: usize,
    mut claim: impl FnMut(&mut Slot) -> bool + Send,
    work: impl Fn(&mut Slot) + Sync,
    finish: impl FnMut(&mut Slot, bool) -> Result<(), Failure> + Send,
    when_idle: impl Fn() + Sync,
) -> Result<(), Failure> {
    let pipeline = Pipeline::new(&mut claim, &work, &when_idle);
    let (finish, outcome) = (Mutex::new(finish), Mutex::new(Ok(())));
    together(most, &|is_caller| {
        let pool = pipeline.add_pool(SLOTS_PER_THREAD);
        if let Err(failure) = pipeline.run(pool, Some(&mut |slot| lock(&finish)(slot, is_caller))) {
            *lock(&outcome) = Err(failure);
        }
    });
    outcome.into_inner().unwrap_or_else(PoisonError::into_inner)
}

type Claim<'a, Slot> = &'a mut (dyn FnMut(&mut Slot) -> bool + Send);
type Finish<'a, Slot, Failure> = &'a mut dyn FnMut(&mut Slot) -> Result<(), Failure>;

struct Pipeline<'a, Slot> {
    /// With the number of items that it has given.
    claim: Mutex<(Claim<'a, Slot>, usize)>,
    work: &'a (dyn Fn(&mut Slot) + Sync),
    when_idle: &'a (dyn Fn() + Sync),
    state: Mutex<State<Slot>>,
    changed: Condvar,
}

struct State<Slot> {
    pools: Vec<Pool<Slot>>,
    /// The number of the item to finish next.
    next: usize,
    /// How many threads are asleep.
    waiting: usize,
    /// Whether `claim` has returned false.
    is_exhausted: bool,
    /// Whether a thread has failed or panicked.
    is_stopped: bool,
}

/// Slots that any number of threads may fill, and that exactly one thread finishes.
struct Pool<Slot> {
    capacity: usize,
    in_use: usize,
    free: Vec<Box<Slot>>,
    /// The slots that are ready to be finished, by the numbers of their items.
    ready: BTreeMap<usize, Box<Slot>>,
}

impl<'a, Slot: Default> Pipeline<'a, Slot> {
    fn new(
        claim: Claim<'a, Slot>,
        work: &'a (dyn Fn(&mut Slot) + Sync),
        when_idle: &'a (dyn Fn() + Sync),
    ) -> Self {
        let state = State {
            pools: Vec::new(),
            next: 0,
            waiting: 0,
            is_exhausted: false,
            is_stopped: false,
        };
        let (claim, state) = (Mutex::new((claim, 0)), Mutex::new(state));
        Self { claim, work, when_idle, state, changed: Condvar::new() }
    }

    fn add_pool(&self, capacity: usize) -> usize {
        let pools = &mut lock(&self.state).pools;
        pools.push(Pool { capacity, in_use: 0, free: Vec::new(), ready: BTreeMap::new() });
        pools.len() - 1
    }

    /// One thread's loop. It fills slots of the pool, and with `finish` it also finishes them.
    fn run<Failure>(
        &self,
        pool: usize,
        mut finish: Option<Finish<Slot, Failure>>,
    ) -> Result<(), Failure> {
        let _guard = StopOnPanic(self);
        let mut state = lock(&self.state);
        while !state.is_stopped {
            let (next, is_exhausted) = (state.next, state.is_exhausted);
            let own = &mut state.pools[pool];
            if let Some(finish) = &mut finish
                && let Some(mut slot) = own.ready.remove(&next)
            {
                drop(state);
                finish(&mut slot).inspect_err(|_| self.stop())?;
                state = lock(&self.state);
                state.next += 1;
                state.pools[pool].release(slot);
                self.wake(&state);
            } else if !is_exhausted && own.in_use < own.capacity {
                let (slot, is_idle) = (own.free.pop(), own.in_use == 0);
                own.in_use += 1;
                drop(state);
                if is_idle {
                    (self.when_idle)();
                }
                state = self.fill(pool, slot.unwrap_or_default());
                if finish.is_none() || state.is_exhausted {
                    self.wake(&state);
                }
            } else if is_exhausted && (finish.is_none() || own.in_use == 0) {
                break;
            } else {
                state.waiting += 1;
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                state.waiting -= 1;
            }
        }
        Ok(())
    }

    /// Claims the next item, if there is one, and works on it.
    fn fill(&self, pool: usize, mut slot: Box<Slot>) -> MutexGuard<'_, State<Slot>> {
        let number = {
            let (claim, claimed) = &mut *lock(&self.claim);
            claim(&mut slot).then(|| std::mem::replace(claimed, *claimed + 1))
        };
        if number.is_some() {
            (self.work)(&mut slot);
        }
        let mut state = lock(&self.state);
        match number {
            Some(number) => drop(state.pools[pool].ready.insert(number, slot)),
            None => {
                state.is_exhausted = true;
                state.pools[pool].release(slot);
            }
        }
        state
    }
}

impl<Slot> Pipeline<'_, Slot> {
    fn stop(&self) {
        let mut state = lock(&self.state);
        state.is_stopped = true;
        self.wake(&state);
    }

    fn wake(&self, state: &State<Slot>) {
        // Notifying is a system call even when no thread is waiting.
        if state.waiting > 0 {
            self.changed.notify_all();
        }
    }
}

impl<Slot> Pool<Slot> {
    fn release(&mut self, slot: Box<Slot>) {
        self.free.push(slot);
        self.in_use -= 1;
    }
}

/// Keeps the other threads from waiting for one that is unwinding.
struct StopOnPanic<'a, 'b, Slot>(&'a Pipeline<'b, Slot>);

impl<Slot> Drop for StopOnPanic<'_, '_, Slot> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop();
        }
    }
}
