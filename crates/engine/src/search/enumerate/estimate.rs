//! Estimates of the tree before it is walked: how long it takes, how best to branch, and where to cut it.
//!
//! Nothing here bears on what is found, only on how soon.

use rand::{RngExt, SeedableRng};

use super::visitor::{Choice, Visitor};
use super::walk::Walk;
use crate::automata::{Dfa, bits};
use crate::evaluate::Evaluator;
use crate::search::answer::GaveUp;
use crate::search::frames::Random;
use crate::search::shared::SharedBounds;
use crate::search::work::{MICROSECOND, Work};
use crate::support::limits::Limit;

/// The work of the first and smallest estimate.
pub const FIRST_SAMPLE: Work = 500 * MICROSECOND;
const MAX_SAMPLES: usize = 64;
/// A budget looks at the stop once in this much work, which is about a millisecond.
const CHECK_EVERY: Work = 1 << 20;

#[derive(Clone, Copy)]
pub struct Estimate {
    /// The work of the whole walk on one thread.
    pub total_work: f64,
    /// Whether that is with lookahead, because it seems shorter so.
    pub looks_ahead: bool,
    /// The work that the estimate itself took.
    pub cost: Work,
}

impl Estimate {
    /// Samples the tree for about `work`, and for longer with lookahead if that may pay.
    pub fn of(walk: &mut Walk, shared: &SharedBounds, work: Work) -> Estimate {
        let by_rows = sample(walk, shared, false, work);
        if by_rows.total_work <= 10.0 * work as f64 || !walk.bound.is_nearly_tight(shared.cutoff()) {
            return by_rows;
        }
        let with_lookahead = sample(walk, shared, true, 3 * work);
        let shorter = if with_lookahead.total_work < by_rows.total_work { with_lookahead } else { by_rows };
        Estimate { cost: by_rows.cost + with_lookahead.cost, ..shorter }
    }
}

/// A quick estimate of the work of the whole enumeration, at the present cutoff.
pub fn total_work(shared: &SharedBounds, letters: usize) -> f64 {
    Walk::new(shared, letters)
        .map_or(0.0, |mut walk| Estimate::of(&mut walk, shared, FIRST_SAMPLE).total_work)
}

/// The work that a partial walk may still do.
struct Budget<'a> {
    shared: &'a SharedBounds<'a>,
    left: Work,
}

impl Budget<'_> {
    fn spend(&mut self, work: Work) -> Result<(), GaveUp> {
        let before = self.left;
        self.left = self.left.saturating_sub(work);
        if before / CHECK_EVERY != self.left / CHECK_EVERY {
            self.shared.done.check()?;
        }
        if self.left == 0 { Err(Limit::Budget.into()) } else { Ok(()) }
    }
}

/// Purdom's partial backtracking: at each node it follows one or two of the choices that survive.
struct Sampler<'a> {
    budget: Budget<'a>,
    rng: Random,
    looks_ahead: bool,
    chance_of_two: f64,
}

impl Visitor for Sampler<'_> {
    const SAMPLES: bool = true;

    fn poll(&mut self, work: Work) -> Result<(), GaveUp> {
        self.budget.spend(work)
    }

    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
        // One large result could take far more than the budget, so its memory is limited to match.
        let Budget { shared, left } = self.budget;
        let memory = evaluator.set_memory(evaluator.memory().min(1e5 + 4.0 * left as f64));
        let value = evaluator.value_reaching(shared.cutoff(), shared.problem, operands);
        evaluator.set_memory(memory);
        match value {
            Ok(_) => Ok(()),
            Err(Limit::Memory { .. }) => {
                evaluator.add_work(left);
                Ok(())
            }
            Err(limit) => Err(limit.into()),
        }
    }

    fn looks_ahead(&self, _: usize) -> bool {
        self.looks_ahead
    }

    fn sample(&mut self, choices: u64) -> (u64, f64) {
        let count = choices.count_ones();
        let wanted = count.min(1 + u32::from(self.rng.random_bool(self.chance_of_two)));
        let mut taken = 0u64;
        for left in (count - wanted + 1..=count).rev() {
            let target = bits(choices & !taken).nth(self.rng.random_range(0..left as usize));
            taken |= target.map_or(0, |target| 1 << target);
        }
        (taken, f64::from(count) / f64::from(wanted.max(1)))
    }

    fn one_in(&mut self, times: f64) -> f64 {
        if self.rng.random_bool(1.0 / times) { times } else { 0.0 }
    }
}

/// The weighted mean of as many samples as `work` allows. Where most descents end early, few reach
/// the wide levels of the tree. So the samples branch more while they are cheap, and then weigh more.
fn sample(walk: &mut Walk, shared: &SharedBounds, looks_ahead: bool, work: Work) -> Estimate {
    let budget = Budget { shared, left: work };
    let mut sampler = Sampler { budget, rng: Random::seed_from_u64(work), looks_ahead, chance_of_two: 0.0 };
    let mut weighted_sum = 0.0;
    let mut weights = 0.0;
    for _ in 0..MAX_SAMPLES {
        let before = sampler.budget.left;
        walk.total_work = 0.0;
        let is_complete = walk.run(&mut sampler).is_ok();
        // A sample that was cut short is too low, so it counts only if it raises the mean.
        if is_complete || weights == 0.0 || walk.total_work > weighted_sum / weights {
            let weight = (1.0 + sampler.chance_of_two).powi(8);
            weighted_sum += weight * walk.total_work;
            weights += weight;
        }
        if !is_complete {
            // With lookahead, a single sample is no ground to believe that the tree is small.
            let total_work =
                if looks_ahead && weights <= 1.0 { f64::INFINITY } else { weighted_sum / weights };
            return Estimate { total_work, looks_ahead, cost: work };
        }
        if before - sampler.budget.left < work / 16 {
            sampler.chance_of_two = (sampler.chance_of_two + 0.1).min(1.0);
        }
    }
    Estimate { total_work: weighted_sum / weights, looks_ahead, cost: work - sampler.budget.left }
}

/// Counts the nodes at one depth.
struct NodeCounter<'a> {
    budget: Budget<'a>,
    depth: usize,
    nodes: usize,
}

impl Visitor for NodeCounter<'_> {
    fn poll(&mut self, work: Work) -> Result<(), GaveUp> {
        self.budget.spend(work)
    }

    fn visit(&mut self, _: &[Dfa], _: &mut Evaluator) -> Result<(), GaveUp> {
        Ok(())
    }

    fn enters(&mut self, path: &[Choice]) -> bool {
        self.nodes += usize::from(path.len() == self.depth);
        path.len() < self.depth
    }
}

/// The least depth with `subtrees` nodes, or else the greatest whose nodes can be listed with `work`.
pub fn depth_for(subtrees: usize, walk: &mut Walk, shared: &SharedBounds, work: Work) -> usize {
    let mut previous_cost = work;
    for depth in 1..=walk.first_entries() {
        let mut counter = NodeCounter { budget: Budget { shared, left: work }, depth, nodes: 0 };
        walk.split_depth = depth;
        match walk.run(&mut counter) {
            Err(_) => return depth - 1,
            Ok(()) if counter.nodes >= subtrees => return depth,
            Ok(()) => {}
        }
        // The next depth is not tried if, at this rate of growth, it would exceed the budget.
        let cost = work - counter.budget.left;
        if cost as f64 * cost as f64 > work as f64 * previous_cost.max(work / 16) as f64 {
            return depth;
        }
        previous_cost = cost;
    }
    walk.first_entries()
}
