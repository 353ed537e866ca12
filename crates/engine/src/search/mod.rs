//! The searches: three engines, the portfolio that races them, and the questions built on top.
//!
//! An upper bound is stated only when an engine ran to its end, and always with its evidence.

mod alphabet;
mod answer;
mod any;
mod board;
pub mod certificate;
pub mod cubes;
pub mod enumerate;
mod local;
pub mod outside;
mod portfolio;
mod proofs;
mod queries;
mod sat;
pub mod session;
mod small;
mod store;
mod turns;

#[cfg(test)]
mod corner_tests;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

pub use alphabet::least_alphabet;
pub use answer::{Answer, Bounds, Engine, Evidence, Gaps, GaveUp, SearchError, Status, Values};
pub use board::Goal;
pub use enumerate::count;
pub use portfolio::admit_size;
pub use proofs::Proofs;
pub use queries::{
    Alphabet, SIMPLER_WITHIN, Simplest, maxima, maximum, search, search_for, simplest, values,
};
pub use small::{in_class, reachable_states};
pub use store::{CellError, SettledCell, Store, StoreReport, read_cell};

use crate::encoding::{Recipe, Style, Version};
use crate::evaluate::Evaluator;
use crate::solver::Backend;
use crate::support::files::FileError;
use crate::support::limits::{Bytes, Stop};
use crate::threads;

/// How to search. None of it changes what is true, only whether and how soon we learn it.
#[derive(Clone, Debug)]
pub struct Options {
    /// One engine, or the portfolio of all.
    pub engine: Option<Engine>,
    pub threads: usize,
    pub seed: u64,
    pub backend: Backend,
    pub style: Option<Style>,
    pub memory: Bytes,
    pub stop: Stop,
    /// Give up on each single search after about this much work. On one thread it is counted in
    /// steps and not by the clock, so that runs repeat.
    pub budget: Option<Duration>,
    /// A folder in which settled searches are kept and looked up.
    pub store: Option<Store>,
    /// Where SAT keeps the proofs of what it refutes, if certificates are wanted.
    pub proofs: Option<Proofs>,
    pub progress: Progress,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            engine: None,
            threads: 1,
            seed: 0,
            backend: Backend::default(),
            style: None,
            memory: Bytes::DEFAULT_LIMIT,
            stop: Stop::default(),
            budget: None,
            store: None,
            proofs: None,
            progress: Progress::default(),
        }
    }
}

impl Options {
    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self.memory, self.stop.clone())
    }

    /// How to build a formula of the newest version.
    pub fn recipe(&self) -> Recipe {
        Recipe { style: self.style, version: Version::NEWEST, memory: self.memory, stop: self.stop.clone() }
    }

    /// The same options with no more threads and memory than this process can have.
    pub fn fitted(self) -> Options {
        let (threads, memory) = threads::fitted(self.threads, self.memory);
        Options { threads, memory, ..self }
    }

    /// The same options with a budget no larger than `most`.
    pub fn within(&self, most: Duration) -> Options {
        Options { budget: Some(self.budget.map_or(most, |own| own.min(most))), ..self.clone() }
    }

    /// Solves independent cells in parallel, sharing out the threads and memory. Results keep their order.
    pub fn each<T: Sync, R: Send>(&self, cells: &[T], solve: impl Fn(&T, &Options) -> R + Sync) -> Vec<R> {
        let Some(pool) = threads::pool(self.threads.min(cells.len())) else {
            return cells.iter().map(|cell| solve(cell, self)).collect();
        };
        let at_once = pool.current_num_threads();
        let share = Options {
            threads: self.threads / at_once,
            memory: Bytes(self.memory.0 / at_once as f64),
            ..self.clone()
        };
        let results: Vec<Mutex<Option<R>>> = cells.iter().map(|_| Mutex::default()).collect();
        threads::for_each(&pool, cells.len(), &|index| {
            let result = solve(&cells[index], &share);
            *results[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        });
        let take = |slot: Mutex<Option<R>>| slot.into_inner().ok().flatten().expect("every cell is solved");
        results.into_iter().map(take).collect()
    }
}

/// The latest news from a running search, for whoever wants to show it.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    news: Arc<Mutex<[String; 4]>>,
    /// The first file that could not be written.
    trouble: Arc<Mutex<Option<FileError>>>,
}

impl Progress {
    /// News of the search as a whole, or of one engine.
    pub fn tell(&self, engine: Option<Engine>, news: std::fmt::Arguments) {
        if let Ok(mut slots) = self.news.try_lock() {
            let slot = &mut slots[engine.map_or(0, |engine| engine as usize + 1)];
            slot.clear();
            let _ = std::fmt::Write::write_fmt(slot, news);
        }
    }

    /// Notes a file that could not be written, though the search went on.
    pub fn warn(&self, error: FileError) {
        if let Ok(mut trouble) = self.trouble.lock() {
            trouble.get_or_insert(error);
        }
    }

    pub fn take_warning(&self) -> Option<FileError> {
        self.trouble.lock().ok()?.take()
    }

    pub fn latest(&self) -> String {
        let slots = self.news.lock().map(|slots| slots.clone()).unwrap_or_default();
        slots.into_iter().filter(|news| !news.is_empty()).collect::<Vec<_>>().join("; ")
    }
}
