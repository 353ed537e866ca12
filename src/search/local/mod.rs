//! Local search: annealing on a ladder of sizes. It finds witnesses and proves nothing.
//!
//! A good automaton with n states is often a good one with n − 1 and a state put in, and small
//! ones are cheap to score. So each size up to the problem's is a rung with a pool of the best
//! operands seen there. An episode starts from that pool, from a rung below or from scratch, and
//! anneals for a while. All buffers are made before the first episode.

mod moves;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::board::{Board, Goal};
use super::turns::Turn;
use super::{Engine, GaveUp, SearchError, small};
use crate::automata::{Dfa, Evaluator};
use crate::encoding::Census;
use crate::problem::{Problem, Skeleton};
use crate::support::limits::{Bytes, Limit};

type Random = Xoshiro256PlusPlus;

const POOL: usize = 8;
const LOWEST_RUNG: usize = 3;
/// An episode ends after this many nanoseconds without a gain, or after its quota of tries.
const PATIENCE: u64 = 30_000_000;

pub fn admit(problem: &Problem, letters: usize) -> Result<(), SearchError> {
    if problem.operands().iter().any(|operand| operand.states > small::MAX_STATES) || letters > 1024 {
        return Err(SearchError::Refused("local search takes at most 64 states and 1024 letters".to_owned()));
    }
    Ok(())
}

struct Rung {
    problem: Problem,
    skeletons: Vec<Skeleton>,
    /// The bound by counting, which ends the work here if it is reached.
    bound: f64,
    best: f64,
    pool: Vec<Vec<Dfa>>,
    filled: usize,
    current: Vec<Dfa>,
    trial: Vec<Dfa>,
    spent: u64,
}

impl Rung {
    fn new(problem: Problem, letters: usize, board: &Board) -> Option<Rung> {
        let skeletons: Vec<Skeleton> = problem.operands().iter().map(Skeleton::of).collect::<Option<_>>()?;
        let blank: Vec<Dfa> = skeletons.iter().map(|skeleton| skeleton.blank(letters)).collect();
        // Counting is slow for two large operands, and only steers the search here.
        let cheap = problem.m().is_none_or(|m| m * problem.n() <= 64);
        let census = cheap.then(|| Census::of(&problem, &board.done).ok()).flatten();
        Some(Rung {
            bound: census.map_or(f64::INFINITY, |census| census.bound() as f64),
            best: f64::NEG_INFINITY,
            pool: vec![blank.clone(); POOL],
            filled: 0,
            current: blank.clone(),
            trial: blank,
            spent: 0,
            problem,
            skeletons,
        })
    }

    fn record(&mut self, score: f64, rng: &mut Random) {
        if score > self.best {
            (self.best, self.filled) = (score, 0);
        }
        if score == self.best {
            let place = if self.filled < POOL { self.filled } else { rng.random_range(0..POOL) };
            self.pool[place].clone_from(&self.current);
            self.filled = self.filled.max(place + 1);
        }
    }

    fn sample(&self, rng: &mut Random) -> Option<&[Dfa]> {
        (self.filled > 0).then(|| &self.pool[rng.random_range(0..self.filled)][..])
    }
}

struct Climber<'a> {
    board: &'a Board<'a>,
    turn: &'a Turn<'a>,
    evaluator: Evaluator,
    rng: Random,
    /// The κ of the last score, if those operands would do as a witness at the top rung.
    eligible: Option<usize>,
}

/// Searches until the board is settled or a limit is reached.
pub fn run(board: &Board, letters: usize, seed: u64, turn: &Turn) -> Result<(), GaveUp> {
    let mut rungs = ladder(board, letters);
    if rungs.last().is_none_or(|rung| rung.problem != *board.problem) {
        return Ok(());
    }
    // A candidate that explodes far past the target is dropped rather than computed.
    let memory = match board.goal {
        Goal::Reach(target) => board.options.memory.0.min(2e8 + 1e3 * (target as f64) * letters as f64),
        Goal::Maximize => board.options.memory.0 / board.options.threads as f64,
    };
    let evaluator = Evaluator::new(Bytes(memory), board.done.clone());
    let mut climber = Climber { board, turn, evaluator, rng: Random::seed_from_u64(seed), eligible: None };
    let top = rungs.len() - 1;
    // Equal time goes to the top, to the rung above the highest that met its bound, and to all alike.
    let mut spent = [0; 3];
    loop {
        let frontier =
            rungs.iter().rposition(|rung| rung.best >= rung.bound).map_or(0, |at| (at + 1).min(top));
        let neediest = (0..=top).min_by_key(|&at| rungs[at].spent).unwrap_or(top);
        let share = (0..3).min_by_key(|&share| spent[share]).unwrap_or(0);
        let at = [frontier, neediest, top][share];
        let (lower, rest) = rungs.split_at_mut(at);
        let before = rest[0].spent;
        let outcome = climber.episode(lower, &mut rest[0], at == top);
        spent[share] += rest[0].spent - before;
        // An episode that was cut short may still hold the best witness so far.
        if at == top && board.goal == Goal::Maximize {
            climber.report(&rungs[top])?;
        }
        outcome?;
        board
            .options
            .progress
            .tell(Some(Engine::Local), format_args!("local search at κ {:.0}", rungs[top].best.max(0.0)));
    }
}

/// The rungs from the smallest up, each with one state more than the one before.
fn ladder(board: &Board, letters: usize) -> Vec<Rung> {
    let smaller = |problem: &Problem| {
        let (largest, operand) =
            problem.operands().iter().enumerate().max_by_key(|(_, operand)| operand.states)?;
        (operand.states > LOWEST_RUNG)
            .then(|| problem.resized(|index, states| states - usize::from(index == largest)))
    };
    let sizes = std::iter::successors(Some(board.problem.clone()), smaller);
    let mut rungs: Vec<Rung> = sizes.map_while(|problem| Rung::new(problem, letters, board)).collect();
    rungs.reverse();
    rungs
}

impl Climber<'_> {
    fn report(&self, top: &Rung) -> Result<(), GaveUp> {
        if top.best >= self.board.need() as f64 {
            self.board.offer(&top.pool[0], top.best as usize, Engine::Local)?;
        }
        Ok(self.board.done.check()?)
    }

    /// κ of the trial, or any lower number if it is below `floor`. Operands that are not what the
    /// problem asks for score below zero, by how far off they are.
    fn score(&mut self, rung: &mut Rung, floor: f64, is_top: bool) -> Result<f64, GaveUp> {
        self.eligible = None;
        let (mut faults, mut work) = (0, 0);
        for (dfa, wanted) in rung.trial.iter().zip(rung.problem.operands()) {
            work += 20 * (dfa.states() * (dfa.letters() + 2)) as u64;
            let reached = small::reachable(dfa);
            // Above zero any fault rules a trial out, so the dearer tests can be spared.
            if floor > 0.0 && (faults > 0 || (reached.count_ones() as usize) < dfa.states()) {
                faults += 1;
            } else if !small::in_class(wanted.class, dfa) || dfa.finals().next().is_none() {
                faults += 4 * small::MAX_STATES;
            } else {
                faults += dfa.states() - small::classes(dfa, reached);
                faults += wanted.conditions.iter().filter(|condition| !condition.holds(dfa)).count();
            }
        }
        let mut score = -(faults as f64);
        if faults == 0 {
            let below = (floor.ceil() as usize).saturating_sub(1);
            score = match self.evaluator.kappa_above(below, rung.problem.operation(), &rung.trial) {
                Ok(kappa) if kappa > below => {
                    let moves = || rung.trial.iter().map(Dfa::moves).sum::<usize>();
                    let excess = self
                        .board
                        .most_moves
                        .filter(|_| is_top)
                        .map_or(0, |most| moves().saturating_sub(most));
                    self.eligible = (is_top && excess == 0).then_some(kappa);
                    let useful = if excess > 0 { kappa.min(self.board.need()) } else { kappa };
                    useful as f64 * 0.97f64.powi(excess as i32)
                }
                Ok(_) | Err(Limit::Memory { .. }) => 0.0,
                Err(limit) => return Err(limit.into()),
            };
        }
        work += self.evaluator.take_work();
        rung.spent += work;
        self.turn.poll(work)?;
        if let (Goal::Reach(target), Some(kappa)) = (self.board.goal, self.eligible)
            && kappa >= target
        {
            self.board.offer(&rung.trial, kappa, Engine::Local)?;
            self.board.done.check()?;
        }
        Ok(score)
    }

    /// Puts the episode's first operands in `rung.current`, and returns their score.
    fn start(&mut self, lower: &mut [Rung], rung: &mut Rung, is_top: bool) -> Result<f64, GaveUp> {
        let choice: f64 = self.rng.random();
        if choice < 0.6 && lower.last().is_some_and(|below| below.filled > 0 && below.best > 0.0) {
            let (mut best, since) = (f64::NEG_INFINITY, rung.spent);
            for _ in 0..60 * rung.trial[0].states() {
                self.grow(lower, rung);
                let score = self.score(rung, best.max(0.5), is_top)?;
                if score > best {
                    best = score;
                    rung.current.clone_from(&rung.trial);
                }
                if best >= rung.bound || rung.spent - since > PATIENCE {
                    break;
                }
            }
            if best > 0.0 {
                return Ok(best);
            }
        }
        match (rung.filled, choice < 0.9) {
            (1.., true) => rung.trial.clone_from(&rung.pool[self.rng.random_range(0..rung.filled)]),
            _ => rung
                .trial
                .iter_mut()
                .zip(&rung.skeletons)
                .for_each(|(dfa, skeleton)| moves::chain(dfa, skeleton)),
        }
        rung.current.clone_from(&rung.trial);
        self.score(rung, f64::NEG_INFINITY, is_top)
    }

    /// Fills `rung.trial` from the rung below, or at times from two below: some patterns need a parity.
    fn grow(&mut self, lower: &mut [Rung], rung: &mut Rung) {
        let Some((below, rest)) = lower.split_last_mut() else { return };
        let twice = rest
            .last()
            .filter(|_| self.rng.random_bool(0.2))
            .and_then(|further| further.sample(&mut self.rng));
        let source = match twice {
            Some(source) => {
                moves::grow(source, &mut below.trial, &below.skeletons, &mut self.rng);
                &below.trial
            }
            None => below.sample(&mut self.rng).unwrap_or(&below.trial),
        };
        moves::grow(source, &mut rung.trial, &rung.skeletons, &mut self.rng);
    }

    fn episode(&mut self, lower: &mut [Rung], rung: &mut Rung, is_top: bool) -> Result<(), GaveUp> {
        let mut score = self.start(lower, rung, is_top)?;
        rung.record(score, &mut self.rng);
        let temperature = 0.2 * 0.03f64.powf(self.rng.random());
        let quota: usize =
            rung.trial.iter().map(|dfa| 30 * dfa.states() * dfa.states() * dfa.letters()).sum();
        let (mut peak, mut tries, mut since) = (score, 0, rung.spent);
        while tries < quota && rung.spent - since < PATIENCE && score < rung.bound {
            tries += 1;
            rung.trial.clone_from(&rung.current);
            moves::mutate(&mut rung.trial, &rung.skeletons, &mut self.rng);
            // The dice are thrown first, so that a hopeless trial need not be minimised.
            let luck: f64 = self.rng.random();
            let floor = if score > 0.0 { score * luck.powf(temperature) } else { score + 0.3 * luck.ln() };
            let trial = self.score(rung, floor, is_top)?;
            if trial >= floor {
                score = trial;
                std::mem::swap(&mut rung.current, &mut rung.trial);
                rung.record(score, &mut self.rng);
                if score > peak {
                    (peak, tries, since) = (score, 0, rung.spent);
                }
            }
        }
        Ok(())
    }
}
