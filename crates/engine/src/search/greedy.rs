//! Greedy search for witnesses with many letters: it fixes a frame, and keeps adding the random
//! admissible letters that gain most. It finds witnesses and proves nothing.
//!
//! A further letter never lowers the value, so nothing has to be undone. Some gains take several
//! letters at once, so letters are tried in batches, which grow while none gains.

use rand::RngExt;

use super::frames::{self, Frame, Random};
use super::quick;
use super::shared::SharedBounds;
use super::shrink::drop_letters;
use super::work::Work;
use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::problem::{Problem, Skeleton};
use crate::solver::Poll;
use crate::support::limits::Limit;

/// The number of batches that are compared in one step.
const CANDIDATES: usize = 4;
const MAX_BATCH: usize = 512;
const MAX_LETTERS: usize = 2048;
/// The work of building and minimising the operands, for each letter.
const LETTER_WORK: Work = 100;

/// For each operand, where the letter takes each state.
type Letter = Vec<Vec<u8>>;

pub struct GreedySearch<'a> {
    pub shared: &'a SharedBounds<'a>,
    pub evaluator: &'a mut Evaluator,
    pub rng: &'a mut Random,
    pub poll: Poll<'a>,
}

/// Whether the greedy search can take `problem`.
pub fn applies(problem: &Problem) -> bool {
    problem.is_monotone()
        && problem.two_letter_condition().is_none()
        && frames::check_classes(problem).is_ok()
}

fn operands(frames: &[Frame], letters: &[&Letter]) -> Vec<Dfa> {
    let dfa = |(index, frame): (usize, &Frame)| frame.dfa(letters.len(), |q, x| letters[x][index][q].into());
    frames.iter().enumerate().map(dfa).collect()
}

impl GreedySearch<'_> {
    /// One attempt. It returns minimal operands that reach the cutoff, with their value, if it finds
    /// any. `upper` is a value that cannot be beaten, at which it stops adding letters.
    pub fn attempt(&mut self, upper: Option<usize>) -> Result<Option<(Vec<Dfa>, usize)>, Limit> {
        let Some(frames) = self.random_frames() else { return Ok(None) };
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

    /// A frame for each operand, unless one has no final states left that could reach the cutoff.
    fn random_frames(&mut self) -> Option<Vec<Frame>> {
        let is_flat = self.rng.random_bool(0.7);
        let mut frames = Vec::new();
        for (index, operand) in self.shared.problem.operands().iter().enumerate() {
            let skeleton = Skeleton::of(operand)?;
            let profiles = self.shared.profiles(index, &skeleton);
            let profile = *profiles.get(self.rng.random_range(0..profiles.len().max(1)))?;
            frames.push(if is_flat {
                Frame::flat(&skeleton, profile)
            } else {
                Frame::chain(&skeleton, profile)
            });
        }
        Some(frames)
    }

    fn random_letter(&mut self, frames: &[Frame]) -> Option<Letter> {
        frames.iter().map(|frame| frame.random_map(self.rng)).collect()
    }

    /// The sum of the operands' numbers of quotients and of each value that is asked for. No value
    /// counts beyond its target.
    fn score(&mut self, frames: &[Frame], letters: &[&Letter]) -> Result<usize, Limit> {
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
        (self.poll)(self.evaluator.take_work() + LETTER_WORK * letters.len() as Work)?;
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
    fn witness(&mut self, frames: &[Frame], letters: &[Letter]) -> Result<Option<(Vec<Dfa>, usize)>, Limit> {
        let problem = self.shared.problem;
        let dfas = operands(frames, &letters.iter().collect::<Vec<_>>());
        if !quick::are_minimal(problem, &dfas) {
            return Ok(None);
        }
        let value = self.evaluator.value_reaching(self.shared.cutoff(), problem, &dfas)?;
        Ok(value.map(|value| (dfas, value)))
    }
}
