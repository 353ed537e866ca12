//! Witnesses with many letters: fix a frame, and keep adding the admissible letters that gain most.
//!
//! A further letter never lowers the value, so nothing has to be undone. Some gains take several
//! letters at once, so letters are tried in batches, which grow while none gains.

use rand::RngExt;

use super::frames::Frame;
use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::problem::{Problem, Skeleton};
use crate::search::board::Board;
use crate::search::local::Random;
use crate::search::small;
use crate::solver::Poll;
use crate::support::limits::Limit;

/// The batches that are compared for one step.
const RIVALS: usize = 4;
const MAX_BATCH: usize = 512;
const MAX_LETTERS: usize = 2048;

/// For each operand, where the letter takes each state.
type Letter = Vec<Vec<u8>>;

pub struct Gatherer<'a> {
    pub board: &'a Board<'a>,
    pub evaluator: &'a mut Evaluator,
    pub rng: &'a mut Random,
    pub poll: Poll<'a>,
}

/// Whether letters can be gathered for `problem`.
pub fn applies(problem: &Problem) -> bool {
    problem.is_monotone() && problem.two_letter_condition().is_none() && super::has_frames(problem).is_ok()
}

fn operands(frames: &[Frame], letters: &[&Letter]) -> Vec<Dfa> {
    let dfa = |(index, frame): (usize, &Frame)| frame.dfa(letters.len(), |q, x| letters[x][index][q].into());
    frames.iter().enumerate().map(dfa).collect()
}

impl Gatherer<'_> {
    /// It rises with every value that is asked for and with the quotients of the operands.
    fn worth(&mut self, frames: &[Frame], letters: &[&Letter]) -> Result<usize, Limit> {
        let (problem, mut worth) = (self.board.problem, 0);
        let mut dfas = operands(frames, letters);
        for dfa in &mut dfas {
            worth += small::classes(dfa, small::reachable(dfa));
            *dfa = dfa.canonical();
        }
        let most = self.board.goal.target().unwrap_or(usize::MAX);
        worth += self.evaluator.measure_above(0, problem.measure(), problem.operation(), &dfas)?.min(most);
        for also in problem.also() {
            worth += self.evaluator.also_above(0, also, &dfas)?.min(also.target);
        }
        (self.poll)(self.evaluator.take_work() + 100 * letters.len() as u64).map(|()| worth)
    }

    /// Drops letters from `first` on, in ever smaller runs, as long as the worth stays.
    fn thin_out(
        &mut self,
        frames: &[Frame],
        letters: &mut Vec<Letter>,
        first: usize,
        worth: usize,
    ) -> Result<(), Limit> {
        let mut run = letters.len() - first;
        while run > 1 {
            run = run.div_ceil(2);
            let mut start = first;
            while start < letters.len() {
                let end = letters.len().min(start + run);
                let kept: Vec<&Letter> = letters[..start].iter().chain(&letters[end..]).collect();
                if !kept.is_empty() && self.worth(frames, &kept)? >= worth {
                    letters.drain(start..end);
                } else {
                    start = end;
                }
            }
        }
        Ok(())
    }

    /// Minimal operands that meet the board's need, with their value, if this try finds any.
    /// `ceiling` is a value that cannot be beaten.
    pub fn gather(&mut self, ceiling: usize) -> Result<Option<(Vec<Dfa>, usize)>, Limit> {
        let (board, problem) = (self.board, self.board.problem);
        let (is_flat, mut frames) = (self.rng.random_bool(0.7), Vec::new());
        for (index, operand) in problem.operands().iter().enumerate() {
            let Some(skeleton) = Skeleton::of(operand) else { return Ok(None) };
            let profiles = board.profiles(index, &skeleton);
            let Some(&profile) = profiles.get(self.rng.random_range(0..profiles.len().max(1))) else {
                return Ok(None);
            };
            frames.push(Frame::simple(&skeleton, profile, is_flat));
        }
        let states: usize = problem.operands().iter().map(|operand| operand.states).sum();
        let enough =
            problem.also().iter().fold(states + board.goal.target().unwrap_or(ceiling), |sum, also| {
                sum.saturating_add(also.target)
            });
        let (mut letters, mut worth, mut batch) = (Vec::new(), 0, 1);
        while worth < enough && batch <= MAX_BATCH && letters.len() < MAX_LETTERS {
            let mut best = None;
            for _ in 0..RIVALS {
                let draw =
                    |_| frames.iter().map(|frame| frame.random_map(self.rng)).collect::<Option<Letter>>();
                let more: Vec<Letter> = (0..batch).filter_map(draw).collect();
                let all: Vec<&Letter> = letters.iter().chain(&more).collect();
                let gained = if more.is_empty() { 0 } else { self.worth(&frames, &all)? };
                if gained > worth {
                    (worth, best) = (gained, Some(more));
                }
            }
            let old = letters.len();
            batch = if best.is_some() { batch.div_ceil(2) } else { 2 * batch };
            letters.extend(best.into_iter().flatten());
            self.thin_out(&frames, &mut letters, old, worth)?;
        }
        let value = |this: &mut Self, letters: &[Letter]| {
            let dfas = operands(&frames, &letters.iter().collect::<Vec<_>>());
            if !small::are_minimal(problem, &dfas) {
                return Ok(None);
            }
            Ok(this.evaluator.value_reaching(board.need(), problem, &dfas)?.map(|value| (dfas, value)))
        };
        if value(self, &letters)?.is_none() {
            return Ok(None);
        }
        self.thin_out(&frames, &mut letters, 0, worth)?;
        value(self, &letters)
    }
}
