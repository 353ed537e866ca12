//! Shares a few threads among more engines.
//!
//! Each engine has a thread of its own, because a solver cannot be suspended any other way, but
//! only as many run as there are seats. A free seat goes to the waiting engine that has had least
//! for the share that it asks for. With one seat that is counted in the engines' own steps, so the schedule, and
//! with it the whole run, repeats exactly. With more it is read off the clock.

use std::cell::Cell;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::support::limits::{Limit, Stop};

/// Nanoseconds between two looks at the schedule, and the least lead that costs a seat.
const LOOK_EVERY: u64 = 200_000;
const LEAST_LEAD: u64 = 500_000;

/// How much of the time an engine asks for, beside one that asks for an even share.
#[derive(Clone, Copy)]
pub enum Share {
    Least = 1,
    Less = 8,
    Even = 16,
    Most = 192,
}

pub struct Turns {
    schedule: Mutex<Schedule>,
    changed: Condvar,
    by_clock: bool,
    budget: u64,
}

struct Schedule {
    free_seats: usize,
    /// For each engine, what it has had for its share, and whether it waits for a seat.
    engines: Vec<(u64, bool)>,
    spent: u64,
}

impl Schedule {
    fn next(&self) -> Option<usize> {
        (0..self.engines.len()).filter(|&id| self.engines[id].1).min_by_key(|&id| self.engines[id].0)
    }
}

impl Turns {
    pub fn new(engines: usize, seats: usize, budget: Option<Duration>) -> Turns {
        Turns {
            schedule: Mutex::new(Schedule { free_seats: seats, engines: vec![(0, true); engines], spent: 0 }),
            changed: Condvar::new(),
            by_clock: seats > 1,
            budget: budget
                .map_or(u64::MAX, |b| u64::try_from(b.as_nanos() * seats as u128).unwrap_or(u64::MAX)),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Schedule> {
        self.schedule.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Blocks until engine `id` has a seat.
    pub fn take(&self, id: usize, stop: Stop) -> Turn<'_> {
        self.wait(self.lock(), id);
        Turn {
            turns: self,
            id,
            share: Cell::new(Share::Even),
            stop,
            work: Cell::new(0),
            since: Cell::new(Instant::now()),
        }
    }

    /// Takes an engine out that could not be started, so that none waits for it.
    pub fn withdraw(&self, id: usize) {
        self.lock().engines[id].1 = false;
        self.changed.notify_all();
    }

    fn wait(&self, schedule: MutexGuard<Schedule>, id: usize) {
        let blocked = |schedule: &mut Schedule| schedule.free_seats == 0 || schedule.next() != Some(id);
        let mut schedule = self.changed.wait_while(schedule, blocked).unwrap_or_else(PoisonError::into_inner);
        schedule.free_seats -= 1;
        schedule.engines[id].1 = false;
        self.changed.notify_all();
    }
}

/// One engine's place in the schedule. Dropping it frees the seat.
pub struct Turn<'a> {
    turns: &'a Turns,
    id: usize,
    share: Cell<Share>,
    stop: Stop,
    work: Cell<u64>,
    since: Cell<Instant>,
}

impl Turn<'_> {
    pub fn ask_for(&self, share: Share) {
        self.share.set(share);
    }

    /// Reports about `work` nanoseconds of work. It may block while others run.
    #[inline]
    pub fn poll(&self, work: u64) -> Result<(), Limit> {
        self.work.set(self.work.get() + work);
        if self.work.get() < LOOK_EVERY { Ok(()) } else { self.look(0) }
    }

    /// Lets the others have `ahead` nanoseconds first, before a step that cannot be paused.
    pub fn look(&self, ahead: u64) -> Result<(), Limit> {
        self.stop.check()?;
        let counted = self.work.take();
        let work = if self.turns.by_clock { self.since.get().elapsed().as_nanos() as u64 } else { counted };
        let mut schedule = self.turns.lock();
        schedule.spent += work;
        if schedule.spent > self.turns.budget {
            return Err(Limit::Budget);
        }
        schedule.engines[self.id].0 += (work + ahead) * Share::Even as u64 / self.share.get() as u64;
        let had = schedule.engines[self.id].0;
        // Turns grow with the run, so that short runs are fair and long ones rarely switch.
        let lead = (had / 16).clamp(LEAST_LEAD, 100 * LEAST_LEAD);
        if schedule.next().is_some_and(|other| schedule.engines[other].0 + lead < had) {
            schedule.engines[self.id].1 = true;
            schedule.free_seats += 1;
            self.turns.changed.notify_all();
            self.turns.wait(schedule, self.id);
        }
        self.since.set(Instant::now());
        self.stop.check()
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.turns.lock().free_seats += 1;
        self.turns.changed.notify_all();
    }
}
