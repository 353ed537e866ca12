//! A cooperative scheduler, which lets more engines run than there are threads to spare.
//!
//! Each engine is a task with a thread of its own, because a solver cannot be suspended any other
//! way. Only as many tasks run as there are slots. A free slot goes to the waiting task with the
//! least virtual time, which is its work divided by its priority. With one slot the work is counted
//! in the engines' own steps, so the schedule and the whole run repeat exactly. With more slots it
//! is read off the clock.

use std::cell::Cell;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::work::{MICROSECOND, MILLISECOND, Work};
use crate::support::limits::{Limit, Stop};

/// A task looks at the schedule after this much work.
const YIELD_EVERY: Work = 200 * MICROSECOND;
/// The shortest and the longest time slice.
const MIN_SLICE: Work = 500 * MICROSECOND;
const MAX_SLICE: Work = 50 * MILLISECOND;

/// Tasks get time in proportion to these numbers.
#[derive(Clone, Copy)]
pub enum Priority {
    Lowest = 1,
    Low = 8,
    Normal = 16,
    High = 192,
}

pub struct Scheduler {
    schedule: Mutex<Schedule>,
    changed: Condvar,
    uses_clock: bool,
    /// The work of all tasks together after which they give up.
    budget: Work,
}

#[derive(Clone)]
struct TaskState {
    virtual_time: Work,
    is_waiting: bool,
}

struct Schedule {
    free_slots: usize,
    tasks: Vec<TaskState>,
    spent: Work,
}

impl Schedule {
    /// The task that gets the next free slot.
    fn next(&self) -> Option<usize> {
        let waiting = (0..self.tasks.len()).filter(|&id| self.tasks[id].is_waiting);
        waiting.min_by_key(|&id| self.tasks[id].virtual_time)
    }
}

impl Scheduler {
    /// `budget` is the work allowed for each slot.
    pub fn new(tasks: usize, slots: usize, budget: Option<Duration>) -> Scheduler {
        let tasks = vec![TaskState { virtual_time: 0, is_waiting: true }; tasks];
        let budget = budget.and_then(|each| Work::try_from(each.as_nanos() * slots as u128).ok());
        Scheduler {
            schedule: Mutex::new(Schedule { free_slots: slots, tasks, spent: 0 }),
            changed: Condvar::new(),
            uses_clock: slots > 1,
            budget: budget.unwrap_or(Work::MAX),
        }
    }

    fn lock(&self) -> MutexGuard<'_, Schedule> {
        self.schedule.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Blocks until task `id` has a slot.
    pub fn start(&self, id: usize, stop: Stop) -> Task<'_> {
        self.wait_for_slot(self.lock(), id);
        Task {
            scheduler: self,
            id,
            priority: Cell::new(Priority::Normal),
            stop,
            work: Cell::new(0),
            since: Cell::new(Instant::now()),
        }
    }

    /// Removes a task whose thread could not be started, so that no other waits for it.
    pub fn cancel(&self, id: usize) {
        self.lock().tasks[id].is_waiting = false;
        self.changed.notify_all();
    }

    fn wait_for_slot(&self, schedule: MutexGuard<Schedule>, id: usize) {
        let is_blocked = |schedule: &mut Schedule| schedule.free_slots == 0 || schedule.next() != Some(id);
        let mut schedule =
            self.changed.wait_while(schedule, is_blocked).unwrap_or_else(PoisonError::into_inner);
        schedule.free_slots -= 1;
        schedule.tasks[id].is_waiting = false;
        self.changed.notify_all();
    }
}

/// A running engine's handle on the scheduler. Dropping it frees the slot.
pub struct Task<'a> {
    scheduler: &'a Scheduler,
    id: usize,
    priority: Cell<Priority>,
    stop: Stop,
    /// The work and the time since the task last looked at the schedule.
    work: Cell<Work>,
    since: Cell<Instant>,
}

impl Task<'_> {
    pub fn set_priority(&self, priority: Priority) {
        self.priority.set(priority);
    }

    /// Reports work that was done. It may block while other tasks run, and fails if the task must end.
    #[inline]
    pub fn poll(&self, work: Work) -> Result<(), Limit> {
        self.work.set(self.work.get() + work);
        if self.work.get() < YIELD_EVERY { Ok(()) } else { self.yield_now() }
    }

    /// Gives up the slot if another task is due, and fails if this one must end.
    pub fn yield_now(&self) -> Result<(), Limit> {
        self.yield_before(0)
    }

    /// As [`Task::yield_now`], but pays in advance for `upcoming` work that cannot be paused.
    pub fn yield_before(&self, upcoming: Work) -> Result<(), Limit> {
        self.stop.check()?;
        let counted = self.work.take();
        let work =
            if self.scheduler.uses_clock { self.since.get().elapsed().as_nanos() as Work } else { counted };
        let mut schedule = self.scheduler.lock();
        schedule.spent += work;
        if schedule.spent > self.scheduler.budget {
            return Err(Limit::Budget);
        }
        let charge = (work + upcoming) * Priority::Normal as Work / self.priority.get() as Work;
        schedule.tasks[self.id].virtual_time += charge;
        let own_time = schedule.tasks[self.id].virtual_time;
        // Slices grow with the run, so that short runs are fair and long ones rarely switch.
        let slice = (own_time / 16).clamp(MIN_SLICE, MAX_SLICE);
        if schedule.next().is_some_and(|other| schedule.tasks[other].virtual_time + slice < own_time) {
            schedule.tasks[self.id].is_waiting = true;
            schedule.free_slots += 1;
            self.scheduler.changed.notify_all();
            self.scheduler.wait_for_slot(schedule, self.id);
        }
        self.since.set(Instant::now());
        self.stop.check()
    }
}

impl Drop for Task<'_> {
    fn drop(&mut self) {
        self.scheduler.lock().free_slots += 1;
        self.scheduler.changed.notify_all();
    }
}
