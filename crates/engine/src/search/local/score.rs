//! Scores the trials of local search, and hands on those that are witnesses.

use super::level::Level;
use crate::automata::Dfa;
use crate::evaluate::{Evaluator, SMALL};
use crate::search::answer::{Engine, GaveUp};
use crate::search::findings::Goal;
use crate::search::quick;
use crate::search::scheduler::Task;
use crate::search::shared::SharedBounds;
use crate::search::work::Work;
use crate::support::limits::Limit;

/// The work of the quick tests on an operand, for each transition.
const TEST_WORK: usize = 20;
/// Leaving the class counts as this many faults, so that such a trial is never taken.
const OUTSIDE_CLASS: usize = 4 * SMALL;
/// Each move beyond the limit of [`Goal::Simpler`] multiplies the score by this.
const MOVE_PENALTY: f64 = 0.97;

pub struct Scorer<'a> {
    pub shared: &'a SharedBounds<'a>,
    pub task: &'a Task<'a>,
    pub evaluator: Evaluator,
    /// In a search for the maximum, the best witness that has not been submitted yet, with its value.
    pub pending: Option<(usize, Vec<Dfa>)>,
    /// The work since the caller last took it.
    pub work: Work,
}

struct Rating {
    score: f64,
    /// The trial's value, if it is known and the trial meets all else that the problem demands.
    value: Option<usize>,
}

impl Scorer<'_> {
    /// The score of the level's trial, or any lower number if it is below `floor`. Operands that are
    /// not what the problem asks for score below zero, by their number of faults.
    pub fn score(&mut self, level: &mut Level, floor: f64) -> Result<f64, GaveUp> {
        let rating = self.count_faults(level, floor > 0.0).and_then(|faults| match faults {
            0 => self.rate(level, floor),
            _ => Ok(Rating { score: -(faults as f64), value: None }),
        });
        let Rating { score, value } = match rating {
            // Filling the memory took about a nanosecond a byte.
            Err(Limit::Memory { limit, .. }) => {
                self.evaluator.add_work(limit.0 as Work);
                Rating { score: 0.0, value: None }
            }
            other => other?,
        };
        if let Some(value) = value
            && level.is_top
            && self.shared.improves(value, &level.trial)
        {
            self.found(value, &level.trial)?;
        }
        let work = self.evaluator.take_work();
        level.spent += work;
        self.work += work;
        self.task.poll(work)?;
        Ok(score)
    }

    /// How far the trial's operands are from what the problem asks for. If `one_is_enough`, it skips
    /// the slower tests once it has seen a fault.
    fn count_faults(&mut self, level: &Level, one_is_enough: bool) -> Result<usize, Limit> {
        let mut faults = 0;
        for (dfa, wanted) in level.trial.iter().zip(level.problem.operands()) {
            let has_quick_test = wanted.class.structure().is_definition;
            let each = if has_quick_test { TEST_WORK } else { TEST_WORK * dfa.states() };
            self.evaluator.add_work((each * dfa.states() * (dfa.letters() + 2)) as Work);
            let reached = quick::reachable(dfa);
            if one_is_enough && (faults > 0 || (reached.count_ones() as usize) < dfa.states()) {
                faults += 1;
            } else if !quick::in_class(wanted.class, dfa, &self.evaluator)? || dfa.finals().next().is_none() {
                faults += OUTSIDE_CLASS;
            } else {
                faults += dfa.states() - quick::classes(dfa, reached);
                faults += wanted.conditions.iter().filter(|condition| !condition.holds(dfa)).count();
                faults += usize::from(level.problem.is_unrestricted() && quick::idle_letters(dfa) != 0);
            }
        }
        Ok(faults)
    }

    /// Rates a trial without faults. A score below `floor` need not be exact.
    fn rate(&mut self, level: &Level, floor: f64) -> Result<Rating, Limit> {
        let problem = &level.problem;
        let goal = self.shared.goal;
        let score_is_value = problem.also().is_empty() && (!level.is_top || goal.prefers_larger());
        let least = if score_is_value { floor.ceil() as usize } else { 0 };
        let below = least.saturating_sub(1);
        let value =
            self.evaluator.measure_above(below, problem.measure(), problem.operation(), &level.trial)?;
        // A value of 0 scores nothing, but it may be the one that is wanted.
        if value < least && value > 0 {
            return Ok(Rating { score: 0.0, value: None });
        }
        let excess_moves = match goal.most_moves() {
            Some(most) if level.is_top => {
                level.trial.iter().map(Dfa::moves).sum::<usize>().saturating_sub(most)
            }
            _ => 0,
        };
        // A value beyond the target must not make up for too many moves or a missed further bound.
        let is_capped = level.is_top && (excess_moves > 0 || !problem.also().is_empty());
        let mut score = match (level.aim, goal.target()) {
            (Some(0), _) => 1.0 / (value + 1) as f64,
            (Some(aim), _) => (aim * value.min(aim)) as f64 / value.max(aim) as f64,
            (_, Some(target)) if is_capped => value.min(target) as f64,
            _ => value as f64,
        };
        score *= MOVE_PENALTY.powi(excess_moves as i32);
        let mut meets_all = true;
        for also in problem.also() {
            if level.is_top && score < floor {
                return Ok(Rating { score, value: None });
            }
            let found = self.evaluator.also_above(0, also, &level.trial)?;
            meets_all &= found >= also.target;
            // The further targets are for the problem's own sizes. At a lower level, more is better.
            score *=
                if level.is_top { (found as f64 / also.target.max(1) as f64).min(1.0) } else { found as f64 };
        }
        Ok(Rating { score, value: meets_all.then_some(value) })
    }

    /// Takes operands that improve the findings. On the way to a maximum most are soon beaten, so they
    /// wait for [`Scorer::submit_pending`].
    pub fn found(&mut self, value: usize, operands: &[Dfa]) -> Result<(), GaveUp> {
        if self.shared.goal != Goal::Maximize {
            self.shared.submit(operands, value, Engine::Local)?;
        } else if self.pending.as_ref().is_none_or(|(pending, _)| *pending < value) {
            self.pending = Some((value, operands.to_vec()));
        }
        Ok(self.shared.done.check()?)
    }

    pub fn submit_pending(&mut self) -> Result<(), GaveUp> {
        match self.pending.take() {
            Some((value, operands)) if value >= self.shared.cutoff() => {
                self.shared.submit(&operands, value, Engine::Local)
            }
            _ => Ok(()),
        }
    }
}
