//! What a search aims at, and what it has found so far.

use std::collections::BTreeMap;

use super::answer::{Engine, Evidence, GaveUp};
use crate::problem::Problem;
use crate::witness::Witness;

/// What a search aims at. Values are in the problem's measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// One witness with at least this value.
    Reach(usize),
    /// The same, with at most `most_moves` transitions that are not loops.
    Simpler { target: usize, most_moves: usize },
    /// One witness with just this value.
    Exactly(usize),
    /// A witness with the largest value.
    Maximize,
    /// A witness for each value that occurs.
    Every,
}

impl Goal {
    /// The value that one witness must reach to end the search.
    pub fn target(self) -> Option<usize> {
        match self {
            Goal::Reach(target) | Goal::Simpler { target, .. } | Goal::Exactly(target) => Some(target),
            Goal::Maximize | Goal::Every => None,
        }
    }

    /// The least value that is of interest before any witness is known.
    pub fn first_cutoff(self, problem: &Problem) -> usize {
        self.target().unwrap_or(0).max(problem.least_value())
    }

    pub fn most_moves(self) -> Option<usize> {
        if let Goal::Simpler { most_moves, .. } = self { Some(most_moves) } else { None }
    }

    /// Whether a larger value is always as good as a smaller one.
    pub fn prefers_larger(self) -> bool {
        !matches!(self, Goal::Exactly(_) | Goal::Every)
    }
}

/// No witness has a value of `target` or more. With a target of 0 there is no witness at all.
/// Under [`Goal::Simpler`] it speaks only of the witnesses with few enough moves.
#[derive(Clone, Copy, Debug)]
pub struct Refuted {
    pub target: usize,
    pub evidence: Evidence,
    /// Counting needs no engine.
    pub engine: Option<Engine>,
}

impl Refuted {
    /// No witness has a value above this one.
    pub fn upper(self) -> usize {
        self.target.saturating_sub(1)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// The witnesses by their values. Unless the goal is every value, only the best is kept.
    pub witnesses: BTreeMap<usize, (Witness, Engine)>,
    /// The least target that is refuted.
    pub refuted: Option<Refuted>,
    /// For [`Goal::Exactly`] and [`Goal::Every`]: why every wanted value that occurs has its witness here.
    pub complete: Option<(Evidence, Option<Engine>)>,
    /// A contradiction among the engines or with the checker. The search then has no answer.
    pub bug: Option<GaveUp>,
}

impl Findings {
    /// The largest value found.
    pub fn best(&self) -> Option<usize> {
        self.witnesses.keys().next_back().copied()
    }

    /// Whether some witness has a value of `target` or more.
    pub fn reaches(&self, target: usize) -> bool {
        self.best().is_some_and(|best| best >= target)
    }

    /// Whether no witness can have a value of `target` or more.
    pub fn refutes(&self, target: usize) -> bool {
        self.refuted.is_some_and(|refuted| refuted.target <= target)
    }
}
