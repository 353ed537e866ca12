//! Holds the readers to the memory limit and the stop.

use std::cell::Cell;

use crate::support::limits::{Limit, Limits, Stop};

/// An estimate of the memory that reading has taken so far.
///
/// A reader charges for memory before it allocates it. A clone starts from the same total and then
/// counts on its own, so memory that is soon freed is charged to a clone.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    limits: Limits,
    held: Cell<usize>,
}

impl Meter {
    pub fn new(limits: &Limits) -> Meter {
        Meter { limits: limits.clone(), held: Cell::new(0) }
    }

    /// Adds to the total, and fails if that exceeds the limit or the stop has fired.
    pub fn charge(&self, bytes: usize) -> Result<(), Limit> {
        self.held.set(self.held.get().saturating_add(bytes));
        self.limits.memory.check_fits("reading the input", self.held.get() as f64)?;
        self.limits.stop.check()
    }

    /// Fails unless there is room for this much more, which the caller frees soon.
    pub fn check_room(&self, bytes: usize) -> Result<(), Limit> {
        self.limits.memory.check_fits("reading the input", self.held.get() as f64 + bytes as f64)?;
        self.limits.stop.check()
    }

    pub fn stop(&self) -> &Stop {
        &self.limits.stop
    }

    pub fn poll(&self) -> Result<(), Limit> {
        self.limits.stop.check()
    }
}
