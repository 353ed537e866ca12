//! Local search: annealing on a ladder of sizes. It finds witnesses and proves nothing.
//!
//! A good automaton with n states is often a good one with n − 1 and a state put in, and small
//! ones are cheap to score. So each size up to the problem's is a rung with a pool of the best
//! operands seen there. An episode starts from that pool, from a rung below or from scratch, and
//! anneals for a while. All buffers are made before the first episode.

mod moves;
mod score;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::any::gather::{self, Gatherer};
use super::board::{Board, Goal, counted};
use super::turns::Turn;
use super::{Engine, GaveUp};
use crate::automata::Dfa;
use crate::evaluate::{Evaluator, SMALL};
use crate::problem::{Problem, Skeleton};
use crate::support::limits::Limit;

pub type Random = Xoshiro256PlusPlus;

const POOL: usize = 8;
const LOWEST_RUNG: usize = 3;
/// An episode ends after this many nanoseconds without a gain, or after its quota of tries.
const PATIENCE: u64 = 30_000_000;
/// A semigroup is dear to measure, so its episodes last for at least this many tries without a gain.
const SEMIGROUP_TRIES: usize = 300;
/// From this many letters on, some of the time goes to gathering them one by one.
const MANY_LETTERS: usize = 4;

pub fn admit(problem: &Problem, letters: usize) -> Result<(), GaveUp> {
    if problem.operands().iter().any(|operand| operand.states > SMALL) || letters > 1024 {
        return Err(GaveUp::TooLarge(Engine::Local));
    }
    Ok(())
}

struct Rung {
    problem: Problem,
    skeletons: Vec<Skeleton>,
    /// The bound by counting, which ends the work here if it is reached.
    bound: f64,
    /// Whether its operands are witnesses of the problem itself.
    is_top: bool,
    /// The value to come close to, where larger is not better.
    aim: Option<usize>,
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
        let is_top = problem == *board.problem;
        let cheap = is_top || problem.m().is_none_or(|m| m * problem.n() <= 64);
        let bound = (cheap && problem.also().is_empty()).then(|| counted(&problem, &board.done)).flatten();
        Some(Rung {
            bound: bound.map_or(f64::INFINITY, |bound| bound as f64),
            is_top,
            aim: None,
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
    /// In a search for the maximum, the best witness that has not been offered yet.
    held: Option<(usize, Vec<Dfa>)>,
    work: u64,
}

/// What an episode works on. Each kind that applies gets equal time.
#[derive(Clone, Copy)]
enum Focus {
    /// The rung above the highest that met its bound.
    Frontier,
    /// The rung that has had least.
    Neglected,
    Top,
    /// A value that is wanted and is not the largest.
    Aimed,
    Gathering,
}

/// Searches until the board is settled or a limit is reached.
pub fn run(board: &Board, letters: usize, seed: u64, turn: &Turn) -> Result<(), GaveUp> {
    let mut rungs = ladder(board, letters);
    let Some(mut aimed) = Rung::new(board.problem.clone(), letters, board) else { return Ok(()) };
    // A candidate that explodes far past the target is dropped rather than computed.
    let memory = match board.goal.target() {
        Some(target) => {
            let for_target = 1e3 * target as f64 * letters as f64;
            board.options.memory.min(board.memory_share().min(2e8).0 + for_target)
        }
        None => board.memory_share(),
    };
    let evaluator = Evaluator::new(memory, board.done.clone());
    let mut climber =
        Climber { board, turn, evaluator, rng: Random::seed_from_u64(seed), held: None, work: 0 };
    let gathers = letters >= MANY_LETTERS
        && gather::applies(board.problem)
        && matches!(board.goal, Goal::Reach(_) | Goal::Maximize);
    let mut spent = vec![(0, Focus::Frontier), (0, Focus::Neglected), (0, Focus::Top)];
    spent.extend([(0, Focus::Aimed); 6].into_iter().filter(|_| !board.goal.prefers_larger()));
    spent.extend(gathers.then_some((0, Focus::Gathering)));
    let top = rungs.len() - 1;
    while let Some((had, focus)) = spent.iter_mut().min_by_key(|(had, _)| *had) {
        let rungs_met =
            rungs.iter().rposition(|rung| rung.best >= rung.bound).map_or(0, |at| (at + 1).min(top));
        let neglected = (0..=top).min_by_key(|&at| rungs[at].spent).unwrap_or(top);
        let mut climb = |climber: &mut Climber, at: usize| {
            let (lower, rest) = rungs.split_at_mut(at);
            climber.episode(lower, &mut rest[0])
        };
        let outcome = match focus {
            Focus::Frontier => climb(&mut climber, rungs_met),
            Focus::Neglected => climb(&mut climber, neglected),
            Focus::Top => climb(&mut climber, top),
            Focus::Aimed => climber.aim(&mut aimed, &rungs[top]),
            Focus::Gathering => climber.gather(letters, aimed.bound),
        };
        *had += 1000 + std::mem::take(&mut climber.work);
        // An episode that was cut short may still hold the best witness so far.
        if let Some((value, operands)) = climber.held.take().filter(|(value, _)| *value >= board.need()) {
            board.offer(&operands, value, Engine::Local)?;
        }
        outcome?;
        board.done.check()?;
        let news = format_args!("local search at {:.0}", rungs[top].best.max(0.0));
        board.options.progress.tell(Some(Engine::Local), news);
    }
    Ok(())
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
    /// One episode towards a value that is wanted, from the witness nearest to it.
    fn aim(&mut self, rung: &mut Rung, top: &Rung) -> Result<(), GaveUp> {
        let findings = self.board.findings();
        let missing = |value: &usize| !findings.witnesses.contains_key(value);
        let from =
            self.rng.random_range(self.board.need()..=findings.best().unwrap_or(0).max(self.board.need()));
        let aim = self.board.goal.target().or((from..).find(missing)).unwrap_or(from);
        let nearest = findings.witnesses.iter().min_by_key(|(value, _)| value.abs_diff(aim));
        let seed = nearest.map(|(_, (witness, _))| witness.operands()).or(top.sample(&mut self.rng));
        // A witness from another engine may have its states in another order, but not its special ones.
        if rung.aim.replace(aim) != Some(aim) || self.rng.random_bool(0.1) {
            (rung.best, rung.filled, rung.bound) =
                (f64::NEG_INFINITY, usize::from(seed.is_some()), aim.max(1) as f64);
            seed.into_iter().for_each(|operands| rung.pool[0] = operands.to_vec());
        }
        drop(findings);
        self.episode(&mut [], rung)
    }

    /// One try at gathering letters. It counts if they are few enough, and is then filled up with repeats.
    fn gather(&mut self, letters: usize, bound: f64) -> Result<(), GaveUp> {
        let (Climber { board, turn, evaluator, rng, .. }, work) = (&mut *self, std::cell::Cell::new(0));
        let poll = |more| {
            work.set(work.get() + more);
            // It must not hold the other kinds of episode up for long.
            if work.get() > 10 * PATIENCE { Err(Limit::Budget) } else { turn.poll(more) }
        };
        let gathered =
            Gatherer { board, evaluator, rng, poll: &poll }.gather((bound as usize).min(usize::MAX / 2));
        self.work += work.get();
        match gathered {
            Ok(Some((operands, value)))
                if operands[0].letters() <= letters && self.board.problem.is_blind_to_repeats() =>
            {
                let filled: Vec<usize> = (0..letters).map(|x| x % operands[0].letters()).collect();
                self.found(value, &operands.iter().map(|dfa| dfa.with_letters(&filled)).collect::<Vec<_>>())
            }
            _ => Ok(self.turn.poll(1000).and_then(|()| self.turn.look(0))?),
        }
    }

    /// Puts the episode's first operands in `rung.current`, and returns their score.
    fn start(&mut self, lower: &mut [Rung], rung: &mut Rung) -> Result<f64, GaveUp> {
        let choice: f64 = self.rng.random();
        if choice < 0.6 && lower.last().is_some_and(|below| below.filled > 0 && below.best > 0.0) {
            let (mut best, since) = (f64::NEG_INFINITY, rung.spent);
            for _ in 0..60 * rung.trial[0].states() {
                self.grow(lower, rung);
                let score = self.score(rung, best.max(0.5))?;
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
        self.score(rung, f64::NEG_INFINITY)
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

    fn episode(&mut self, lower: &mut [Rung], rung: &mut Rung) -> Result<(), GaveUp> {
        let mut score = self.start(lower, rung)?;
        rung.record(score, &mut self.rng);
        let temperature = 0.2 * 0.03f64.powf(self.rng.random());
        let quota: usize =
            rung.trial.iter().map(|dfa| 30 * dfa.states() * dfa.states() * dfa.letters()).sum();
        let (mut peak, mut tries, mut since) = (score, 0, rung.spent);
        let counts_maps = !rung.problem.measure().is_kappa()
            || rung.problem.also().iter().any(|also| !also.measure.is_kappa());
        let least_tries = if counts_maps { SEMIGROUP_TRIES } else { 0 };
        while tries < quota && (rung.spent - since < PATIENCE || tries < least_tries) && score < rung.bound {
            tries += 1;
            rung.trial.clone_from(&rung.current);
            moves::mutate(&mut rung.trial, &rung.skeletons, &mut self.rng);
            if rung.problem.is_unrestricted() {
                moves::change_alphabets(&mut rung.trial, &mut self.rng);
            }
            // The dice are thrown first, so that a hopeless trial need not be minimised.
            let luck: f64 = self.rng.random();
            let floor = if score > 0.0 { score * luck.powf(temperature) } else { score + 0.3 * luck.ln() };
            let trial = self.score(rung, floor)?;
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
