//! The settings of a search.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::answer::Engine;
use super::conflicts::LetterBounds;
use super::progress::Progress;
use super::proofs::Proofs;
use super::store::Store;
use crate::automata::Dfa;
use crate::encoding::{EncodeError, EncodeOptions, Plan, Style, Version};
use crate::evaluate::Evaluator;
use crate::infer::{self, BoundCache, CountingBound, LetterBound};
use crate::problem::{Problem, Question};
use crate::solver::{Backend, Poll};
use crate::support::limits::{Bytes, Limit, Limits, Stop};
use crate::threads;

/// How to search. The settings decide whether and how soon an answer comes, never what it is.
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
    /// Each single search gives up after about this much work. On one thread the work is counted in
    /// steps and not by the clock, so that runs repeat.
    pub budget: Option<Duration>,
    /// A folder in which settled searches are kept and looked up.
    pub store: Option<Store>,
    /// Where SAT keeps the proofs of what it refutes, if certificates are wanted.
    pub proofs: Option<Proofs>,
    pub bounds: BoundCache,
    pub letter_bounds: LetterBounds,
    /// Operands for local search to start from. They may have other letters, and one state fewer.
    pub seeds: Vec<Vec<Dfa>>,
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
            bounds: BoundCache::default(),
            letter_bounds: LetterBounds::default(),
            seeds: Vec::new(),
            progress: Progress::default(),
        }
    }
}

impl Options {
    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self.memory, self.stop.clone())
    }

    pub fn limits(&self) -> Limits {
        Limits { memory: self.memory, stop: self.stop.clone() }
    }

    /// How to build a formula of the newest version.
    pub fn encode_options(&self) -> EncodeOptions {
        EncodeOptions { style: self.style, version: Version::NEWEST, limits: self.limits() }
    }

    pub fn counting_bound(&self, problem: &Problem) -> Result<Arc<CountingBound>, EncodeError> {
        self.bounds.get(problem, &self.stop)
    }

    pub fn letter_bound(
        &self,
        problem: &Problem,
        target: usize,
        poll: Poll,
    ) -> Result<Arc<LetterBound>, Limit> {
        self.letter_bounds.get(problem, target, &self.bounds, &self.limits(), poll)
    }

    /// Finds the facts for the formula of `question`, and plans it.
    pub fn plan(&self, question: &Question) -> Result<Plan, EncodeError> {
        infer::plan(question, &self.bounds, &self.encode_options())
    }

    /// The same options with no more threads and memory than this process can have.
    pub fn fitted(self) -> Options {
        let (threads, memory) = threads::fitted(self.threads, self.memory);
        Options { threads, memory, ..self }
    }

    /// The memory for one trial of a heuristic. A trial cannot be paused, and fills about a byte in a
    /// nanosecond, so a larger one would overrun the budget.
    pub fn memory_within_budget(&self) -> Bytes {
        self.budget.map_or(self.memory, |budget| self.memory.min(1e6 + budget.as_nanos() as f64))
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
