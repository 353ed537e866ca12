//! Greedy search for witnesses with many letters: it fixes a frame, and keeps adding the random
//! admissible letters that gain most. It finds witnesses and proves nothing.
//!
//! Some gains take several letters at once, so letters are tried in batches, which grow while none gains.
//! Where one result is slow to build, *flooding* is quicker: it doubles the alphabet and chooses nothing.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::frames::{self, Frame, Random};
use super::quick;
use super::shared::SharedBounds;
use super::shrink::drop_letters;
use super::work::{MILLISECOND, Work};
use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::problem::{Problem, Skeleton};
use crate::solver::Poll;
use crate::support::limits::Limit;

/// The number of batches that are compared in one step.
const CANDIDATES: usize = 4;
const MAX_BATCH: usize = 512;
const MAX_LETTERS: usize = 2048;
/// Flooding starts with this many letters, and ends after so many doublings without a gain.
const FIRST_FLOOD: usize = 6;
const IDLE_DOUBLINGS: usize = 2;
/// It draws up to this many letters for each one that it adds, since it takes none twice.
const DRAWS: usize = 8;
/// It does not double the letters of a result that has this many transitions.
const FLOOD_TRANSITIONS: usize = 400_000;
/// The work for dropping the letters that a flood does not need.
const DROPPING_WORK: Work = 40 * MILLISECOND;
/// The work of building and minimising the operands, for each letter.
const LETTER_WORK: Work = 100;

/// For each operand, where the letter takes each state.
type Letter = Vec<Vec<u8>>;

/// Minimal operands that reach the cutoff, with their value, if any were found.
pub type Attempt = Result<Option<(Vec<Dfa>, usize)>, Limit>;

pub struct GreedySearch<'a> {
    pub shared: &'a SharedBounds<'a>,
    pub evaluator: &'a mut Evaluator,
    pub rng: &'a mut Random,
    pub poll: Poll<'a>,
    /// The work of its evaluations so far.
    pub spent: Work,
}

/// The frame of each operand, and whether its letters go upwards.
struct Frames {
    each: Vec<Frame>,
    upward: bool,
}

/// Whether the greedy search can take `problem`.
pub fn applies(problem: &Problem) -> bool {
    !problem.is_unrestricted()
        && problem.two_letter_condition().is_none()
        && frames::check_classes(problem).is_ok()
}

fn operands(frames: &Frames, letters: &[&Letter]) -> Vec<Dfa> {
    let dfa = |(index, frame): (usize, &Frame)| frame.dfa(letters.len(), |q, x| letters[x][index][q].into());
    frames.each.iter().enumerate().map(dfa).collect()
}

impl GreedySearch<'_> {
    /// One attempt. `upper` is a value that cannot be beaten, at which it stops adding letters.
    pub fn attempt(&mut self, upper: Option<usize>) -> Attempt {
        let Some(frames) = self.random_frames(upper) else { return Ok(None) };
        let best_possible = self.best_possible_score(upper);
        let mut letters = Vec::new();
        let mut score = 0;
        let mut batch_size = 1;
        while score < best_possible && batch_size <= MAX_BATCH && letters.len() < MAX_LETTERS {
            let mut best_batch = None;
            for _ in 0..CANDIDATES {
                let batch: Vec<Letter> =
                    (0..batch_size).filter_map(|_| self.random_letter(&frames)).collect();
                if batch.is_empty() {
                    continue;
                }
                let with_batch = self.score(&frames, &letters.iter().chain(&batch).collect::<Vec<_>>())?;
                if with_batch > score {
                    score = with_batch;
                    best_batch = Some(batch);
                }
            }
            let old = letters.len();
            batch_size = if best_batch.is_some() { batch_size.div_ceil(2) } else { 2 * batch_size };
            letters.extend(best_batch.into_iter().flatten());
            drop_letters(&mut letters, old, |kept| Ok(self.score(&frames, kept)? >= score))?;
        }
        if self.witness(&frames, &letters)?.is_none() {
            return Ok(None);
        }
        drop_letters(&mut letters, 0, |kept| Ok(self.score(&frames, kept)? >= score))?;
        self.witness(&frames, &letters)
    }

    /// As [`GreedySearch::attempt`], by flooding.
    pub fn flood(&mut self, upper: Option<usize>) -> Attempt {
        let Some(frames) = self.random_frames(upper) else { return Ok(None) };
        let best_possible = self.best_possible_score(upper);
        let mut letters: Vec<Letter> = Vec::new();
        let mut seen = FxHashSet::default();
        let (mut score, mut needed, mut idle) = (0, 0, 0);
        while score < best_possible
            && idle < IDLE_DOUBLINGS
            && letters.len() < MAX_LETTERS.min(FLOOD_TRANSITIONS / (score + 1))
        {
            let more = letters.len().max(FIRST_FLOOD);
            let drawn = (0..DRAWS * more).filter_map(|_| self.random_letter(&frames));
            letters.extend(drawn.filter(|letter| seen.insert(letter.clone())).take(more));
            if letters.is_empty() {
                return Ok(None);
            }
            let with_more = self.score(&frames, &letters.iter().collect::<Vec<_>>())?;
            idle += 1;
            if with_more > score {
                (score, needed, idle) = (with_more, letters.len(), 0);
            }
        }
        letters.truncate(needed);
        let Some(flooded) = self.witness(&frames, &letters)? else { return Ok(None) };
        let deadline = self.spent + DROPPING_WORK;
        // Whatever ends the dropping, the letters that are left are enough.
        let _ = drop_letters(&mut letters, 0, |kept| match self.spent < deadline {
            true => Ok(self.score(&frames, kept)? >= score),
            false => Err(Limit::Budget),
        });
        Ok(Some(self.witness(&frames, &letters).ok().flatten().unwrap_or(flooded)))
    }

    /// A frame for each operand, unless no final states are left that could reach the cutoff. Mostly they
    /// are those that could reach `upper` too.
    fn random_frames(&mut self, upper: Option<usize>) -> Option<Frames> {
        let shared = self.shared;
        let is_flat = self.rng.random_bool(0.7);
        let aim = shared.goal.target().or(upper).filter(|_| self.rng.random_bool(0.8));
        let described = shared.counted.as_ref().and_then(|counted| counted.described().ok());
        let mut combinations = described.zip(aim).map_or(Vec::new(), |(own, aim)| own.counts.reaching(aim));
        // Many counts are not sharp, and most witnesses have few final states, so those are drawn most often.
        combinations
            .sort_by_key(|all| all.iter().map(|own| own.others + usize::from(own.initial)).sum::<usize>());
        let combination =
            combinations.get((self.rng.random::<f64>().powi(4) * combinations.len() as f64) as usize);
        let mut each = Vec::new();
        for (index, operand) in shared.problem.operands().iter().enumerate() {
            let skeleton = Skeleton::of(operand)?;
            let profile = match combination {
                Some(profiles) => profiles[index],
                None => *shared.profiles(index, &skeleton).choose(self.rng)?,
            };
            each.push(if is_flat {
                Frame::flat(&skeleton, profile)
            } else {
                Frame::chain(&skeleton, profile)
            });
        }
        // Where a further letter can lower the value, it is mostly by closing a cycle.
        Some(Frames { each, upward: !shared.problem.is_monotone() && self.rng.random() })
    }

    /// Many letters of known witnesses move one operand and leave the other as it is.
    fn random_letter(&mut self, frames: &Frames) -> Option<Letter> {
        let resting = if frames.each.len() > 1 { self.rng.random_range(0..4) } else { usize::MAX };
        let map = |(index, frame): (usize, &Frame)| {
            let identity = if index == resting { frame.identity() } else { None };
            identity.or_else(|| frame.random_map(frames.upward, self.rng))
        };
        frames.each.iter().enumerate().map(map).collect()
    }

    /// The sum of the operands' numbers of quotients and of each value that is asked for. No value
    /// counts beyond its target.
    fn score(&mut self, frames: &Frames, letters: &[&Letter]) -> Result<usize, Limit> {
        let problem = self.shared.problem;
        let mut score = 0;
        let mut dfas = operands(frames, letters);
        for dfa in &mut dfas {
            score += quick::classes(dfa, quick::reachable(dfa));
            *dfa = dfa.canonical();
        }
        let value = self.evaluator.measure_above(0, problem.measure(), problem.operation(), &dfas)?;
        score += value.min(self.shared.goal.target().unwrap_or(usize::MAX));
        for also in problem.also() {
            score += self.evaluator.also_above(0, also, &dfas)?.min(also.target);
        }
        let work = self.evaluator.take_work() + LETTER_WORK * letters.len() as Work;
        self.spent += work;
        (self.poll)(work)?;
        Ok(score)
    }

    fn best_possible_score(&self, upper: Option<usize>) -> usize {
        let problem = self.shared.problem;
        let states = problem.operands().iter().map(|operand| operand.states);
        let further_targets = problem.also().iter().map(|also| also.target);
        let value = self.shared.goal.target().or(upper).unwrap_or(usize::MAX);
        states.chain(further_targets).fold(value, usize::saturating_add)
    }

    /// The operands with these letters and their value, if they are minimal and reach the cutoff.
    fn witness(&mut self, frames: &Frames, letters: &[Letter]) -> Attempt {
        let problem = self.shared.problem;
        let dfas = operands(frames, &letters.iter().collect::<Vec<_>>());
        if !quick::are_minimal(problem, &dfas) {
            return Ok(None);
        }
        let value = self.evaluator.value_reaching(self.shared.cutoff(), problem, &dfas)?;
        Ok(value.map(|value| (dfas, value)))
    }
}
