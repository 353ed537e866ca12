//! Looks at the tree before it is walked: how long it takes, how best to branch, and where to cut it.
//!
//! Nothing here bears on what is found, only on how soon.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::walk::{Choice, Guide, Walk};
use crate::automata::{Dfa, bits};
use crate::evaluate::Evaluator;
use crate::search::GaveUp;
use crate::search::board::Board;
use crate::support::limits::Limit;

#[derive(Clone, Copy)]
pub struct Survey {
    /// The nanoseconds that the whole walk would take on one thread.
    pub length: f64,
    pub looks_ahead: bool,
    /// What the survey itself took.
    pub cost: u64,
}

/// Work that may be done, in nanoseconds.
struct Allowance<'a> {
    board: &'a Board<'a>,
    left: u64,
}

impl Allowance<'_> {
    fn spend(&mut self, work: u64) -> Result<(), GaveUp> {
        let before = self.left;
        self.left = self.left.saturating_sub(work);
        if before >> 20 != self.left >> 20 {
            self.board.done.check()?;
        }
        if self.left == 0 { Err(Limit::Budget.into()) } else { Ok(()) }
    }
}

/// Purdom's partial backtracking: it follows one or two of the choices that survive at each node.
struct Sampler<'a> {
    allowance: Allowance<'a>,
    rng: Xoshiro256PlusPlus,
    looks_ahead: bool,
    /// How often it follows two.
    doubling: f64,
}

impl Guide for Sampler<'_> {
    const SAMPLES: bool = true;

    fn poll(&mut self, work: u64) -> Result<(), GaveUp> {
        self.allowance.spend(work)
    }

    fn visit(&mut self, operands: &[Dfa], evaluator: &mut Evaluator) -> Result<(), GaveUp> {
        // One large result would take far more than the allowance, and tell no more than its start.
        let (board, left) = (self.allowance.board, self.allowance.left as f64);
        let memory = evaluator.set_memory(evaluator.memory().min(1e5 + 4.0 * left));
        let valued = evaluator.value_reaching(board.need(), board.problem, operands);
        evaluator.set_memory(memory);
        match valued {
            Ok(_) => Ok(()),
            Err(Limit::Memory { .. }) => {
                evaluator.add_work(left as u64);
                Ok(())
            }
            Err(limit) => Err(limit.into()),
        }
    }

    fn looks_ahead(&self, _: usize) -> bool {
        self.looks_ahead
    }

    fn sample(&mut self, mut choices: u64) -> Option<(u64, f64)> {
        let (count, mut taken) = (choices.count_ones(), 0u64);
        for _ in 0..count.min(1 + u32::from(self.rng.random_bool(self.doubling))) {
            let target = bits(choices).nth(self.rng.random_range(0..choices.count_ones() as usize))?;
            (taken, choices) = (taken | 1 << target, choices & !(1 << target));
        }
        Some((taken, f64::from(count) / f64::from(taken.count_ones().max(1))))
    }

    fn one_in(&mut self, times: f64) -> f64 {
        if self.rng.random_bool(1.0 / times) { times } else { 0.0 }
    }
}

/// The mean over as many samples as `work` allows. Where most descents die early, few reach the
/// wide levels, so the samples get bushier while they are cheap.
fn length(walk: &mut Walk, board: &Board, looks_ahead: bool, work: u64) -> (f64, u64) {
    let rng = Xoshiro256PlusPlus::seed_from_u64(work);
    let mut sampler = Sampler { allowance: Allowance { board, left: work }, rng, looks_ahead, doubling: 0.0 };
    let (mut weighted, mut weights) = (0.0, 0.0);
    for _ in 0..64 {
        let before = sampler.allowance.left;
        walk.total = 0.0;
        let ended = walk.run(&mut sampler).is_ok();
        // A sample that was cut short has seen only a part, and one that ended says more.
        if ended || weights == 0.0 || walk.total > weighted / weights {
            let weight = (1.0 + sampler.doubling).powi(8);
            (weighted, weights) = (weighted + weight * walk.total, weights + weight);
        }
        if !ended {
            let is_blind = weights <= 1.0 && looks_ahead;
            return (if is_blind { f64::INFINITY } else { weighted / weights }, work);
        }
        if before - sampler.allowance.left < work / 16 {
            sampler.doubling = (sampler.doubling + 0.1).min(1.0);
        }
    }
    (weighted / weights, work - sampler.allowance.left)
}

impl Survey {
    /// It takes about `work` nanoseconds for each way to branch.
    pub fn of(walk: &mut Walk, board: &Board, work: u64) -> Survey {
        let (by_rows, cost) = length(walk, board, false, work);
        let is_worth_trying = by_rows > 10.0 * work as f64 && walk.bound.is_near(board.need());
        let (ahead, more) =
            if is_worth_trying { length(walk, board, true, 3 * work) } else { (f64::INFINITY, 0) };
        Survey { length: by_rows.min(ahead), looks_ahead: ahead < by_rows, cost: cost + more }
    }
}

/// Counts the nodes at one depth.
struct Counter<'a> {
    allowance: Allowance<'a>,
    depth: usize,
    nodes: usize,
}

impl Guide for Counter<'_> {
    fn poll(&mut self, work: u64) -> Result<(), GaveUp> {
        self.allowance.spend(work)
    }

    fn visit(&mut self, _: &[Dfa], _: &mut Evaluator) -> Result<(), GaveUp> {
        Ok(())
    }

    fn enters(&mut self, path: &[Choice]) -> bool {
        self.nodes += usize::from(path.len() == self.depth);
        path.len() < self.depth
    }
}

/// The least depth with `tasks` nodes, or the greatest whose nodes can be listed with `work`.
pub fn depth_for(tasks: usize, walk: &mut Walk, board: &Board, work: u64) -> usize {
    let mut before = work;
    for depth in 1..=walk.first_entries() {
        let mut counter = Counter { allowance: Allowance { board, left: work }, depth, nodes: 0 };
        walk.guided = depth;
        match walk.run(&mut counter) {
            Err(_) => return depth - 1,
            Ok(()) if counter.nodes >= tasks => return depth,
            Ok(()) => {}
        }
        // The next depth is not tried if at this rate of growth it would not end.
        let cost = work - counter.allowance.left;
        if cost as f64 * cost as f64 > work as f64 * before.max(work / 16) as f64 {
            return depth;
        }
        before = cost;
    }
    walk.first_entries()
}
