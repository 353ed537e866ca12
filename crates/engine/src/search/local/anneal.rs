//! The episodes of local search, and how its time is shared among them.

use std::cell::Cell;

use rand::{RngExt, SeedableRng};

use super::level::Level;
use super::score::Scorer;
use super::{moves, seeds};
use crate::automata::Dfa;
use crate::evaluate::{Evaluator, SMALL};
use crate::problem::Problem;
use crate::search::answer::{Engine, GaveUp};
use crate::search::findings::Goal;
use crate::search::frames::Random;
use crate::search::greedy::{self, GreedySearch};
use crate::search::scheduler::Task;
use crate::search::shared::SharedBounds;
use crate::search::work::{MICROSECOND, MILLISECOND, Work};
use crate::support::limits::{Bytes, Limit};

const MAX_LETTERS: usize = 1024;
/// An episode ends after this much work without a gain, or after its quota of trials.
const PATIENCE: Work = 30 * MILLISECOND;
/// A greedy attempt must not hold up the other episodes for longer than this.
const GREEDY_BUDGET: Work = 10 * PATIENCE;
/// The work of starting an episode.
const EPISODE_WORK: Work = MICROSECOND;
/// A semigroup is slow to measure, so its episodes last for at least this many trials without a gain.
const SEMIGROUP_TRIALS: usize = 300;
/// From this many letters on, some of the time goes to the greedy search.
const MANY_LETTERS: usize = 4;
/// With so many letters, the share of the trials that make one of them sparse.
const SPARSE_CHANCE: f64 = 0.1;
/// The ways to adapt a seed that are compared, for each letter.
const REPAIR_STARTS: usize = 30;

pub fn check_size(problem: &Problem, letters: usize) -> Result<(), GaveUp> {
    if problem.operands().iter().any(|operand| operand.states > SMALL) || letters > MAX_LETTERS {
        return Err(GaveUp::TooLarge(Engine::Local));
    }
    Ok(())
}

/// What an episode works on.
#[derive(Clone, Copy)]
enum Focus {
    /// The level above the highest one that has met its bound.
    Frontier,
    /// The level that has had the least work.
    Neglected,
    /// The problem's own sizes.
    Top,
    /// A wanted value that need not be the largest.
    Aimed,
    /// One attempt of the greedy search.
    Greedy,
    /// The repair of the seed with this number.
    Seeded(usize),
}

/// The kinds of episode that suit the search. Each entry gets an equal share of the time.
fn focuses(shared: &SharedBounds, letters: usize, seeds: usize) -> Vec<Focus> {
    let mut focuses: Vec<Focus> = (0..2 * seeds).rev().map(|share| Focus::Seeded(share / 2)).collect();
    focuses.extend([Focus::Frontier, Focus::Neglected, Focus::Top]);
    if !shared.goal.prefers_larger() {
        focuses.extend([Focus::Aimed; 6]);
    }
    if letters >= MANY_LETTERS
        && greedy::applies(shared.problem)
        && matches!(shared.goal, Goal::Reach(_) | Goal::Maximize)
    {
        focuses.push(Focus::Greedy);
    }
    focuses
}

/// The memory for one trial. One whose result grows far past what is wanted is dropped, not computed.
fn memory_for_trial(shared: &SharedBounds, letters: usize) -> Bytes {
    let memory = shared.options.memory_within_budget().min(shared.memory_share().0);
    let Some(target) = shared.goal.target() else { return memory };
    let for_target = 1e3 * target as f64 * letters as f64;
    shared.options.memory.min(memory.min(2e8).0 + for_target)
}

/// Searches until the search is settled or a limit is reached.
pub fn run(shared: &SharedBounds, letters: usize, seed: u64, task: &Task) -> Result<(), GaveUp> {
    let mut levels = Level::all(shared, letters, task)?;
    let Some(mut aimed) = Level::new(shared.problem.clone(), letters, shared) else { return Ok(()) };
    let top = levels.len() - 1;
    let evaluator = Evaluator::new(memory_for_trial(shared, letters), shared.done.clone());
    let scorer = Scorer { shared, task, evaluator, pending: None, work: 0 };
    let mut annealer = Annealer { scorer, rng: Random::seed_from_u64(seed) };
    let seeds: Vec<Vec<Dfa>> =
        shared.options.seeds.iter().filter_map(|seed| seeds::renumbered(seed, &aimed.skeletons)).collect();
    let mut accounts: Vec<(Work, Focus)> =
        focuses(shared, letters, seeds.len()).into_iter().map(|focus| (0, focus)).collect();
    while let Some((spent, focus)) = accounts.iter_mut().min_by_key(|(spent, _)| *spent) {
        let outcome = match focus {
            Focus::Frontier => {
                let highest_met = levels.iter().rposition(|level| level.best >= level.bound);
                annealer.episode(&mut levels[..=highest_met.map_or(0, |at| (at + 1).min(top))])
            }
            Focus::Neglected => {
                let neglected = (0..=top).min_by_key(|&at| levels[at].spent).unwrap_or(top);
                annealer.episode(&mut levels[..=neglected])
            }
            Focus::Top => annealer.episode(&mut levels),
            Focus::Aimed => annealer.aimed_episode(&mut aimed, &levels[top]),
            Focus::Greedy => annealer.greedy_attempt(letters, aimed.bound),
            Focus::Seeded(number) => annealer.repair(&seeds[*number], &mut levels[top]),
        };
        *spent += EPISODE_WORK + std::mem::take(&mut annealer.scorer.work);
        // An episode that was cut short may still hold the best witness so far.
        annealer.scorer.submit_pending()?;
        outcome?;
        shared.done.check()?;
        let best = levels[top].best.max(0.0);
        shared.options.progress.report(Some(Engine::Local), format_args!("local search at {best:.0}"));
    }
    Ok(())
}

/// Fills `level.trial` from the level below. At times it starts two levels below, since some
/// patterns work only for every other size.
fn extend(lower: &mut [Level], level: &mut Level, rng: &mut Random) {
    let Some((below, rest)) = lower.split_last_mut() else { return };
    let two_below = match rest.last() {
        Some(further) if rng.random_bool(0.2) => further.sample(rng),
        _ => None,
    };
    let source = match two_below {
        Some(source) => {
            moves::grow(source, &mut below.trial, &below.skeletons, rng);
            &below.trial
        }
        None => below.sample(rng).unwrap_or(&below.trial),
    };
    moves::grow(source, &mut level.trial, &level.skeletons, rng);
}

struct Annealer<'a> {
    scorer: Scorer<'a>,
    rng: Random,
}

impl Annealer<'_> {
    /// Anneals at the last of `levels`.
    fn episode(&mut self, levels: &mut [Level]) -> Result<(), GaveUp> {
        let Some((level, lower)) = levels.split_last_mut() else { return Ok(()) };
        let score = self.start(lower, level)?;
        self.anneal(level, score)
    }

    /// Anneals from the best of many ways to adapt `seed` to the level.
    fn repair(&mut self, seed: &[Dfa], level: &mut Level) -> Result<(), GaveUp> {
        let letters = level.trial[0].letters();
        let score = self.best_start(level, REPAIR_STARTS * letters, 4 * PATIENCE, |level, rng| {
            level.trial = seeds::adapted(seed, &level.skeletons, letters, rng);
        })?;
        self.anneal(level, score)
    }

    /// Anneals from `level.current`, which has `score`, at one random temperature, until it has long gained nothing.
    fn anneal(&mut self, level: &mut Level, mut score: f64) -> Result<(), GaveUp> {
        level.record(score, &mut self.rng);
        let temperature = 0.2 * 0.03f64.powf(self.rng.random());
        let quota: usize =
            level.trial.iter().map(|dfa| 30 * dfa.states() * dfa.states() * dfa.letters()).sum();
        let measures_semigroup = !level.problem.measure().is_kappa()
            || level.problem.also().iter().any(|also| !also.measure.is_kappa());
        let least_trials = if measures_semigroup { SEMIGROUP_TRIALS } else { 0 };
        let mut peak = score;
        // The trials since the last peak, and the level's work at that time.
        let mut trials = 0;
        let mut work_at_peak = level.spent;
        while trials < quota
            && (level.spent - work_at_peak < PATIENCE || trials < least_trials)
            && score < level.bound
        {
            trials += 1;
            level.trial.clone_from(&level.current);
            if level.trial[0].letters() >= MANY_LETTERS && self.rng.random_bool(SPARSE_CHANCE) {
                moves::make_sparse(&mut level.trial, &level.skeletons, &mut self.rng);
            } else {
                moves::mutate(&mut level.trial, &level.skeletons, &mut self.rng);
            }
            if level.problem.is_unrestricted() {
                moves::change_alphabets(&mut level.trial, &mut self.rng);
            }
            // The threshold for acceptance is drawn first, so that a hopeless trial need not be minimised.
            let luck: f64 = self.rng.random();
            let floor = if score > 0.0 { score * luck.powf(temperature) } else { score + 0.3 * luck.ln() };
            let trial_score = self.scorer.score(level, floor)?;
            if trial_score >= floor {
                score = trial_score;
                std::mem::swap(&mut level.current, &mut level.trial);
                level.record(score, &mut self.rng);
                if score > peak {
                    peak = score;
                    trials = 0;
                    work_at_peak = level.spent;
                }
            }
        }
        Ok(())
    }

    /// Puts the episode's first operands in `level.current`, and returns their score.
    fn start(&mut self, lower: &mut [Level], level: &mut Level) -> Result<f64, GaveUp> {
        let choice: f64 = self.rng.random();
        if choice < 0.6 && lower.last().is_some_and(|below| below.has_pool() && below.best > 0.0) {
            let tries = 60 * level.trial[0].states();
            let best = self.best_start(level, tries, PATIENCE, |level, rng| extend(lower, level, rng))?;
            if best > 0.0 {
                return Ok(best);
            }
        }
        if choice < 0.9 && level.has_pool() {
            level.sample_into_trial(&mut self.rng);
        } else {
            for (dfa, skeleton) in level.trial.iter_mut().zip(&level.skeletons) {
                moves::chain(dfa, skeleton);
            }
        }
        level.current.clone_from(&level.trial);
        self.scorer.score(level, f64::NEG_INFINITY)
    }

    /// Lets `fill` make the level's trial up to `tries` times, or for `allowance` work. It leaves the best in
    /// `level.current`, and returns its score.
    fn best_start(
        &mut self,
        level: &mut Level,
        tries: usize,
        allowance: Work,
        mut fill: impl FnMut(&mut Level, &mut Random),
    ) -> Result<f64, GaveUp> {
        let mut best = f64::NEG_INFINITY;
        let work_at_start = level.spent;
        for _ in 0..tries {
            fill(level, &mut self.rng);
            let score = self.scorer.score(level, best.max(0.5))?;
            if score > best {
                best = score;
                level.current.clone_from(&level.trial);
            }
            if best >= level.bound || level.spent - work_at_start > allowance {
                break;
            }
        }
        Ok(best)
    }

    /// One episode towards a value that is wanted, from the witness whose value is nearest to it.
    fn aimed_episode(&mut self, level: &mut Level, top: &Level) -> Result<(), GaveUp> {
        let shared = self.scorer.shared;
        let findings = shared.findings();
        let cutoff = shared.cutoff();
        let from = self.rng.random_range(cutoff..=findings.best().unwrap_or(0).max(cutoff));
        let next_missing = || (from..).find(|value| !findings.witnesses.contains_key(value));
        let aim = shared.goal.target().or_else(next_missing).unwrap_or(from);
        // A witness from another engine may number its states otherwise, but not its special states.
        let nearest = findings.witnesses.iter().min_by_key(|(value, _)| value.abs_diff(aim));
        let seed = nearest.map(|(_, (witness, _))| witness.operands()).or(top.sample(&mut self.rng));
        if level.aim != Some(aim) || self.rng.random_bool(0.1) {
            level.restart(aim, seed);
        }
        drop(findings);
        self.episode(std::slice::from_mut(level))
    }

    /// One attempt of the greedy search. Its result counts if it has at most `letters` letters, and is
    /// then filled up with repeats. No value exceeds `bound`.
    fn greedy_attempt(&mut self, letters: usize, bound: f64) -> Result<(), GaveUp> {
        let Scorer { shared, task, .. } = self.scorer;
        let work = Cell::new(0);
        let poll = |more| {
            work.set(work.get() + more);
            if work.get() > GREEDY_BUDGET { Err(Limit::Budget) } else { task.poll(more) }
        };
        let mut search = GreedySearch {
            shared,
            evaluator: &mut self.scorer.evaluator,
            rng: &mut self.rng,
            poll: &poll,
            spent: 0,
        };
        let found = search.attempt(bound.is_finite().then_some(bound as usize));
        self.scorer.work += work.get();
        match found {
            Ok(Some((operands, value))) if operands[0].letters() <= letters => {
                let repeated: Vec<usize> = (0..letters).map(|x| x % operands[0].letters()).collect();
                let operands: Vec<Dfa> = operands.iter().map(|dfa| dfa.with_letters(&repeated)).collect();
                self.scorer.found(value, &operands)
            }
            _ => {
                task.poll(EPISODE_WORK)?;
                Ok(task.yield_now()?)
            }
        }
    }
}
