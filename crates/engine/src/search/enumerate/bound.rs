//! What bounds κ on partial tables, and whether asking it pays.

use super::partial::Partial;
use super::preimages::Preimages;
use super::wildcards::Wildcards;
use crate::problem::{Problem, Skeleton};
use crate::support::limits::Stop;

pub enum Bound {
    None,
    Preimages(Box<Preimages>),
    Wildcards(Box<Wildcards>),
}

impl Bound {
    pub fn new(problem: &Problem, skeletons: &[Skeleton], letters: usize, stop: &Stop) -> Bound {
        let found = match problem.operation().is_reversal() && !problem.is_unrestricted() {
            _ if !problem.measure().is_kappa() => None,
            true => Preimages::new(&skeletons[0], letters).map(|bound| Bound::Preimages(Box::new(bound))),
            false => Wildcards::new(problem, skeletons, letters, stop)
                .map(|bound| Bound::Wildcards(Box::new(bound))),
        };
        found.unwrap_or(Bound::None)
    }

    /// `None` if no completion of `partials` has `need` quotients, and otherwise a bound on them.
    #[inline]
    pub fn on(&mut self, partials: &[Partial], need: usize) -> Option<usize> {
        match self {
            Bound::None => Some(usize::MAX),
            Bound::Preimages(bound) => bound.bound(&partials[0], need),
            Bound::Wildcards(bound) => bound.bound(partials, need),
        }
    }

    /// Whether the need is so near the whole space that single choices may be ruled out.
    pub fn is_near(&self, need: usize) -> bool {
        matches!(self, Bound::Wildcards(bound) if 2 * need > bound.space())
    }

    /// A rough, repeatable count of the nanoseconds spent since the last call.
    #[inline]
    pub fn take_work(&mut self) -> u64 {
        match self {
            Bound::None => 0,
            Bound::Preimages(bound) => std::mem::take(&mut bound.work),
            Bound::Wildcards(bound) => std::mem::take(&mut bound.work),
        }
    }
}

/// What the bound has cost and saved at one depth. Leaving it out only costs time.
#[derive(Clone, Copy, Default)]
pub struct Ledger {
    prunes: f64,
    cost: f64,
    subtrees: f64,
    subtree_cost: f64,
    skipped: u32,
}

impl Ledger {
    /// Where it does not pay it is still tried now and then, since a rising need may change that.
    #[inline]
    pub fn pays(&mut self) -> bool {
        let has_paid =
            self.subtrees < 4.0 || (self.prunes + 1.0) * self.subtree_cost >= self.cost * self.subtrees;
        self.skipped = if has_paid { 0 } else { (self.skipped + 1) % 256 };
        self.skipped == 0
    }

    #[inline]
    pub fn note_call(&mut self, cost: u64, pruned: bool) {
        const MEMORY: f64 = 0.995;
        self.prunes = MEMORY * self.prunes + f64::from(u8::from(pruned));
        self.cost = MEMORY * self.cost + cost as f64;
    }

    #[inline]
    pub fn note_subtree(&mut self, cost: f64) {
        const MEMORY: f64 = 0.99;
        self.subtrees = MEMORY * self.subtrees + 1.0;
        self.subtree_cost = MEMORY * self.subtree_cost + cost;
    }
}
