//! The searches: three engines, the portfolio that races them, and the questions built on top.
//!
//! An upper bound is stated only when an engine ran to its end, and always with its evidence.

mod alphabet;
mod answer;
mod any;
mod board;
pub mod certificate;
pub mod cubes;
mod enumerate;
mod local;
pub mod outside;
mod portfolio;
mod queries;
pub mod sat;
mod small;
mod store;
mod turns;

#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use alphabet::least_alphabet;
pub use answer::{Answer, Bounds, Engine, Evidence, GaveUp, SearchError, Status};
pub use enumerate::count;
pub use portfolio::admit_size;
pub use queries::{Alphabet, Simplest, maxima, maximum, search, simplest};

use crate::automata::Evaluator;
use crate::encoding::Style;
use crate::solver::Backend;
use crate::support::limits::{Bytes, Stop};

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
    pub store: Option<PathBuf>,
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
            progress: Progress::default(),
        }
    }
}

impl Options {
    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self.memory, self.stop.clone())
    }

    /// The same options with a budget no larger than `most`.
    pub fn within(&self, most: Duration) -> Options {
        Options { budget: Some(self.budget.map_or(most, |own| own.min(most))), ..self.clone() }
    }

    /// Solves independent cells in parallel, sharing out the threads and memory. Results keep their order.
    pub fn each<T: Sync, R: Send>(&self, cells: &[T], solve: impl Fn(&T, &Options) -> R + Sync) -> Vec<R> {
        use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
        let at_once = self.threads.min(cells.len()).max(1);
        let share = Options {
            threads: self.threads / at_once,
            memory: Bytes(self.memory.0 / at_once as f64),
            ..self.clone()
        };
        match rayon::ThreadPoolBuilder::new().num_threads(at_once).build() {
            Ok(pool) if at_once > 1 => {
                pool.install(|| cells.par_iter().with_max_len(1).map(|cell| solve(cell, &share)).collect())
            }
            _ => cells.iter().map(|cell| solve(cell, self)).collect(),
        }
    }
}

/// The latest news from a running search, for whoever wants to show it.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<[String; 4]>>);

impl Progress {
    /// News of the search as a whole, or of one engine.
    pub fn tell(&self, engine: Option<Engine>, news: std::fmt::Arguments) {
        if let Ok(mut slots) = self.0.try_lock() {
            let slot = &mut slots[engine.map_or(0, |engine| engine as usize + 1)];
            slot.clear();
            let _ = std::fmt::Write::write_fmt(slot, news);
        }
    }

    pub fn latest(&self) -> String {
        let slots = self.0.lock().map(|slots| slots.clone()).unwrap_or_default();
        slots.into_iter().filter(|news| !news.is_empty()).collect::<Vec<_>>().join("; ")
    }
}
