//! The upper bound on κ for partial tables, and the statistics that say where asking it pays.

use super::partial::Partial;
use super::preimages::Preimages;
use super::wildcards::Wildcards;
use crate::problem::{Problem, Skeleton};
use crate::search::work::Work;
use crate::support::limits::Stop;

pub enum Bound {
    /// No bound applies, so nothing is pruned for its value.
    None,
    /// The bound for a reversal.
    Preimages(Box<Preimages>),
    /// The bound for any other operation whose description has few states.
    Wildcards(Box<Wildcards>),
}

impl Bound {
    pub fn new(problem: &Problem, skeletons: &[Skeleton], letters: usize, stop: &Stop) -> Bound {
        if !problem.measure().is_kappa() {
            Bound::None
        } else if problem.operation().is_reversal() && !problem.is_unrestricted() {
            Preimages::new(&skeletons[0], letters).map(Box::new).map_or(Bound::None, Bound::Preimages)
        } else {
            Wildcards::new(problem, skeletons, letters, stop)
                .map(Box::new)
                .map_or(Bound::None, Bound::Wildcards)
        }
    }

    /// An upper bound on κ for every completion of `partials`, or `None` if it is below `cutoff`.
    #[inline]
    pub fn on(&mut self, partials: &[Partial], cutoff: usize) -> Option<usize> {
        match self {
            Bound::None => Some(usize::MAX),
            Bound::Preimages(bound) => bound.bound(&partials[0], cutoff),
            Bound::Wildcards(bound) => bound.bound(partials, cutoff),
        }
    }

    /// Whether `cutoff` needs so many of the possible states that lookahead may prune single choices.
    pub fn is_nearly_tight(&self, cutoff: usize) -> bool {
        matches!(self, Bound::Wildcards(bound) if 2 * cutoff > bound.space())
    }

    /// The work since the last call.
    #[inline]
    pub fn take_work(&mut self) -> Work {
        match self {
            Bound::None => 0,
            Bound::Preimages(bound) => std::mem::take(&mut bound.work),
            Bound::Wildcards(bound) => std::mem::take(&mut bound.work),
        }
    }
}

/// What the bound has cost and saved at one depth, as sums in which older terms decay.
#[derive(Clone, Copy, Default)]
pub struct PruningStats {
    prunes: f64,
    bound_cost: f64,
    subtrees: f64,
    subtree_cost: f64,
    /// The number of times in a row that the bound was left out.
    skipped: u32,
}

impl PruningStats {
    /// Where the bound does not pay it is still tried once in this many times, since a rising cutoff may
    /// change that.
    const RETRY_EVERY: u32 = 256;

    /// Whether to ask the bound now: whether the subtrees that it prunes cost more than it does.
    #[inline]
    pub fn pays(&mut self) -> bool {
        let has_paid =
            self.subtrees < 4.0 || (self.prunes + 1.0) * self.subtree_cost >= self.bound_cost * self.subtrees;
        self.skipped = if has_paid { 0 } else { (self.skipped + 1) % PruningStats::RETRY_EVERY };
        self.skipped == 0
    }

    #[inline]
    pub fn note_call(&mut self, cost: Work, pruned: bool) {
        const DECAY: f64 = 0.995;
        self.prunes = DECAY * self.prunes + f64::from(u8::from(pruned));
        self.bound_cost = DECAY * self.bound_cost + cost as f64;
    }

    #[inline]
    pub fn note_subtree(&mut self, cost: f64) {
        const DECAY: f64 = 0.99;
        self.subtrees = DECAY * self.subtrees + 1.0;
        self.subtree_cost = DECAY * self.subtree_cost + cost;
    }
}
