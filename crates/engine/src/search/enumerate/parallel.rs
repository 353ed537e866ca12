//! One enumeration on any number of threads.
//!
//! Every thread walks the top of the tree, down to the split depth. It goes below a node at that
//! depth only if it is the first to claim it. A node stands for all tables that have its choices,
//! whoever made them, so the threads need not prune or branch alike.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashSet;

use super::estimate::{self, Estimate, FIRST_SAMPLE};
use super::visitor::{Choice, Visitor, submit_if_better};
use super::walk::Walk;
use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::search::answer::{Engine, Evidence, GaveUp};
use crate::search::scheduler::{Priority, Task};
use crate::search::shared::SharedBounds;
use crate::search::work::{Work, seconds};

/// The subtrees for each thread. They are many, so that the last ones are short.
const SUBTREES_PER_THREAD: usize = 4000;
/// An estimate takes this fraction of the work so far, or the larger one to give lookahead a fair trial.
const ESTIMATE_DIVISOR: Work = 32;
const LOOKAHEAD_DIVISOR: Work = 4;
/// Above this cutoff, lookahead costs too much to be tried on the chance that it pays.
const MAX_LOOKAHEAD_CUTOFF: usize = 512;
/// An enumeration of more seconds than this is left little time.
const TOO_LONG: f64 = 1e4;

/// What the threads of one enumeration share.
pub struct ParallelEnumeration {
    threads: usize,
    split_depth: OnceLock<usize>,
    claimed: Mutex<FxHashSet<Vec<Choice>>>,
    /// The threads that have begun and not finished their share. One that gives up stays counted, so
    /// the count returns to 0 only if every claimed subtree was walked to its end.
    unfinished: AtomicUsize,
}

impl ParallelEnumeration {
    pub fn new(threads: usize) -> ParallelEnumeration {
        ParallelEnumeration {
            threads,
            split_depth: OnceLock::new(),
            claimed: Mutex::default(),
            unfinished: AtomicUsize::new(0),
        }
    }

    /// Whether the calling thread is to go below the node with these choices.
    pub(super) fn claim(&self, path: &[Choice]) -> bool {
        let is_above_split = self.split_depth.get().is_some_and(|&depth| path.len() < depth);
        is_above_split || self.claimed.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_vec())
    }

    /// Walks the calling thread's share. `visitor` must enter just the nodes that it can claim. Returns
    /// whether the whole tree is now done.
    pub(super) fn walk_share(
        &self,
        walk: &mut Walk,
        shared: &SharedBounds,
        visitor: &mut impl Visitor,
    ) -> Result<bool, GaveUp> {
        self.unfinished.fetch_add(1, Ordering::SeqCst);
        walk.split_depth = *self.split_depth.get_or_init(|| {
            if self.threads == 1 {
                return 0;
            }
            let budget = 2 * FIRST_SAMPLE * self.threads as Work;
            estimate::depth_for(SUBTREES_PER_THREAD * self.threads, walk, shared, budget)
        });
        walk.run(visitor)?;
        Ok(self.unfinished.fetch_sub(1, Ordering::SeqCst) == 1)
    }

    /// Does one thread's share of a search. The last thread to finish records the exhaustion.
    pub fn run(&self, shared: &SharedBounds, letters: usize, task: &Task) -> Result<(), GaveUp> {
        let mut searcher = Searcher {
            shared,
            enumeration: self,
            task,
            letters,
            sampling_walk: None,
            looks_ahead: false,
            work: 0,
            next_estimate: 4 * FIRST_SAMPLE,
        };
        let is_done = match Walk::new(shared, letters) {
            Some(mut walk) => self.walk_share(&mut walk, shared, &mut searcher)?,
            None => true,
        };
        if is_done {
            shared.record_exhaustion(Evidence::Exhaustion, Engine::Enumerate);
        }
        Ok(())
    }
}

/// The visitor of one thread in a search.
struct Searcher<'a> {
    shared: &'a SharedBounds<'a>,
    enumeration: &'a ParallelEnumeration,
    task: &'a Task<'a>,
    letters: usize,
    /// A second walk, for estimates. It is made when the first one is due.
    sampling_walk: Option<Walk<'a>>,
    looks_ahead: bool,
    work: Work,
    /// The work at which the tree is estimated again, which is each time that the work has doubled.
    next_estimate: Work,
}

impl Searcher<'_> {
    /// Estimates the tree, chooses how to branch, and sets the priority by how near the end seems.
    fn estimate(&mut self) -> Result<(), GaveUp> {
        self.next_estimate = 2 * self.work;
        if self.sampling_walk.is_none() {
            self.sampling_walk = Walk::new(self.shared, self.letters);
        }
        let Some(walk) = &mut self.sampling_walk else { return Ok(()) };
        let cutoff = self.shared.cutoff();
        let lookahead_may_pay = walk.bound.is_nearly_tight(cutoff) && cutoff <= MAX_LOOKAHEAD_CUTOFF;
        let divisor =
            if lookahead_may_pay && !self.looks_ahead { LOOKAHEAD_DIVISOR } else { ESTIMATE_DIVISOR };
        let estimate = Estimate::of(walk, self.shared, FIRST_SAMPLE.max(self.work / divisor));
        self.looks_ahead = estimate.looks_ahead;
        let total = seconds(estimate.total_work / self.enumeration.threads as f64);
        let done = seconds(self.work as f64);
        self.task.set_priority(match total {
            // The estimate has proved far too low, so it is not believed.
            _ if done > 4.0 * total + 1.0 => Priority::Normal,
            _ if total < 0.5 + 20.0 * done => Priority::High,
            ..TOO_LONG => Priority::Normal,
            _ if lookahead_may_pay => Priority::Low,
            _ => Priority::Lowest,
        });
        let message = format_args!("enumeration at {done:.0} of about {total:.2e} s");
        self.shared.options.progress.report(Some(Engine::Enumerate), message);
        Ok(self.task.poll(estimate.cost)?)
    }
}

impl Visitor for Searcher<'_> {
    #[inline]
    fn poll(&mut self, work: Work) -> Result<(), GaveUp> {
        self.work += work;
        if self.work >= self.next_estimate {
            self.estimate()?;
        }
        Ok(self.task.poll(work)?)
    }

    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
        submit_if_better(self.shared, operands, evaluator)
    }

    fn enters(&mut self, path: &[Choice]) -> bool {
        self.enumeration.claim(path)
    }

    fn looks_ahead(&self, _: usize) -> bool {
        self.looks_ahead
    }
}
