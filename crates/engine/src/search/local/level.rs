//! One size at which local search works, with the best operands seen there.

use rand::RngExt;

use crate::automata::Dfa;
use crate::problem::{Problem, Skeleton};
use crate::search::answer::Evidence;
use crate::search::counting::counting_bound;
use crate::search::frames::Random;
use crate::search::scheduler::Task;
use crate::search::shared::SharedBounds;
use crate::search::work::Work;
use crate::support::limits::Limit;

const POOL_SIZE: usize = 8;
/// No operand is made smaller than this for a lower level.
const FEWEST_STATES: usize = 3;
/// A lower level gets no bound by counting if m·n exceeds this, since counting would be slow.
const MOST_COUNTED_PAIRS: usize = 64;

pub struct Level {
    pub problem: Problem,
    pub skeletons: Vec<Skeleton>,
    /// The bound by counting, or infinity. An episode ends when its score reaches this.
    pub bound: f64,
    /// Whether it has the sizes of the problem itself, so that its operands can be witnesses.
    pub is_top: bool,
    /// The value to come close to, where larger is not better.
    pub aim: Option<usize>,
    /// The score of the operands in the pool.
    pub best: f64,
    /// Only the first `filled` entries are in use.
    pool: Vec<Vec<Dfa>>,
    filled: usize,
    /// The operands that the episode stands at, and the changed ones that it is scoring.
    pub current: Vec<Dfa>,
    pub trial: Vec<Dfa>,
    pub spent: Work,
}

impl Level {
    /// It is `None` if an operand of `problem` cannot exist.
    pub fn new(problem: Problem, letters: usize, shared: &SharedBounds) -> Option<Level> {
        let skeletons: Vec<Skeleton> = problem.operands().iter().map(Skeleton::of).collect::<Option<_>>()?;
        let blank: Vec<Dfa> = skeletons.iter().map(|skeleton| skeleton.blank(letters)).collect();
        let is_top = problem == *shared.problem;
        let is_cheap = is_top || problem.m().is_none_or(|m| m * problem.n() <= MOST_COUNTED_PAIRS);
        let bound = if is_cheap && problem.also().is_empty() {
            // The bound only steers, so a quick one will do unless the search has a better one already.
            let quick = counting_bound(&problem, &shared.options.bounds.quick(), &shared.done);
            let known =
                shared.findings().refuted.filter(|refuted| is_top && refuted.evidence == Evidence::Counting);
            quick.into_iter().chain(known.map(|refuted| refuted.upper())).min()
        } else {
            None
        };
        Some(Level {
            bound: bound.map_or(f64::INFINITY, |bound| bound as f64),
            is_top,
            aim: None,
            best: f64::NEG_INFINITY,
            pool: vec![blank.clone(); POOL_SIZE],
            filled: 0,
            current: blank.clone(),
            trial: blank,
            spent: 0,
            problem,
            skeletons,
        })
    }

    /// The levels from the smallest up to the problem's own, each with one state more than the last.
    /// Counting them can take longer than another engine needs for its answer, so `task` pays for it.
    pub fn all(shared: &SharedBounds, letters: usize, task: &Task) -> Result<Vec<Level>, Limit> {
        let smaller = |problem: &Problem| problem.with_one_state_fewer(FEWEST_STATES);
        let mut levels = Vec::new();
        for problem in std::iter::successors(Some(shared.problem.clone()), smaller) {
            let Some(level) = Level::new(problem, letters, shared) else { break };
            if !level.is_top && level.bound.is_finite() && level.problem.measure().is_kappa() {
                let counted = shared.options.bounds.quick().get(&level.problem, &shared.done);
                task.yield_before(
                    counted.map_or(0, |own| own.described().map_or(0, |form| form.counts.work)),
                )?;
            }
            levels.push(level);
        }
        levels.reverse();
        Ok(levels)
    }

    /// Puts the current operands in the pool if `score` is the best so far or ties with it.
    pub fn record(&mut self, score: f64, rng: &mut Random) {
        if score > self.best {
            self.best = score;
            self.filled = 0;
        }
        if score == self.best {
            let place = if self.filled < POOL_SIZE { self.filled } else { rng.random_range(0..POOL_SIZE) };
            self.pool[place].clone_from(&self.current);
            self.filled = self.filled.max(place + 1);
        }
    }

    pub fn has_pool(&self) -> bool {
        self.filled > 0
    }

    /// Random operands from the pool.
    pub fn sample(&self, rng: &mut Random) -> Option<&[Dfa]> {
        self.has_pool().then(|| &self.pool[rng.random_range(0..self.filled)][..])
    }

    /// Copies random operands from the pool, which must not be empty, into the trial.
    pub fn sample_into_trial(&mut self, rng: &mut Random) {
        self.trial.clone_from(&self.pool[rng.random_range(0..self.filled)]);
    }

    /// Starts afresh towards the value `aim`, with just `seed` in the pool.
    pub fn restart(&mut self, aim: usize, seed: Option<&[Dfa]>) {
        self.aim = Some(aim);
        self.bound = aim.max(1) as f64;
        self.best = f64::NEG_INFINITY;
        self.filled = usize::from(seed.is_some());
        if let Some(operands) = seed {
            self.pool[0] = operands.to_vec();
        }
    }
}
