//! What local search makes of a trial.

use super::{Climber, Rung};
use crate::automata::Dfa;
use crate::evaluate::SMALL;
use crate::search::{Engine, GaveUp, Goal, small};
use crate::support::limits::Limit;

impl Climber<'_> {
    /// How far the trial's operands are from what the problem asks for, and the work of telling.
    fn faults(&self, rung: &Rung, any_rules_out: bool) -> Result<(usize, u64), Limit> {
        let (mut faults, mut work) = (0, 0);
        for (dfa, wanted) in rung.trial.iter().zip(rung.problem.operands()) {
            let each = if wanted.class.structure().is_definition { 20 } else { 20 * dfa.states() };
            work += (each * dfa.states() * (dfa.letters() + 2)) as u64;
            let reached = small::reachable(dfa);
            // Where any fault rules a trial out, the dearer tests can be spared.
            if any_rules_out && (faults > 0 || (reached.count_ones() as usize) < dfa.states()) {
                faults += 1;
            } else if !small::in_class(wanted.class, dfa, &self.evaluator)? || dfa.finals().next().is_none() {
                faults += 4 * SMALL;
            } else {
                faults += dfa.states() - small::classes(dfa, reached);
                faults += wanted.conditions.iter().filter(|condition| !condition.holds(dfa)).count();
                faults += usize::from(rung.problem.is_unrestricted() && small::idle_letters(dfa) != 0);
            }
        }
        Ok((faults, work))
    }

    /// The score of operands without a fault, or any lower number if it is below `floor`, and their
    /// value if they meet the further bounds.
    fn rate(&mut self, rung: &Rung, floor: f64) -> Result<(f64, Option<usize>), Limit> {
        let (board, problem) = (self.board, &rung.problem);
        let is_plain = problem.also().is_empty() && (!rung.is_top || board.goal.prefers_larger());
        let least = if is_plain { floor.ceil() as usize } else { 0 };
        let below = least.saturating_sub(1);
        let value =
            self.evaluator.measure_above(below, problem.measure(), problem.operation(), &rung.trial)?;
        // A value of 0 scores nothing, but it may be the one that is wanted.
        if value < least && value > 0 {
            return Ok((0.0, None));
        }
        let moves = || rung.trial.iter().map(Dfa::moves).sum::<usize>();
        let excess =
            board.goal.most_moves().filter(|_| rung.is_top).map_or(0, |most| moves().saturating_sub(most));
        // Beyond its target, one value must not make up for what else is lacking.
        let is_capped = rung.is_top && (excess > 0 || !problem.also().is_empty());
        let mut score = match (rung.aim, board.goal.target()) {
            (Some(0), _) => 1.0 / (value + 1) as f64,
            (Some(aim), _) => (aim * value.min(aim)) as f64 / value.max(aim) as f64,
            (_, Some(target)) if is_capped => value.min(target) as f64,
            _ => value as f64,
        } * 0.97f64.powi(excess as i32);
        // The smaller rungs have no targets, so there each further value just counts.
        let mut meets_all = true;
        for also in problem.also() {
            if rung.is_top && score < floor {
                return Ok((score, None));
            }
            let found = self.evaluator.also_above(0, also, &rung.trial)?;
            meets_all &= found >= also.target;
            score *=
                if rung.is_top { (found as f64 / also.target.max(1) as f64).min(1.0) } else { found as f64 };
        }
        Ok((score, meets_all.then_some(value)))
    }

    /// The score of the trial, or any lower number if it is below `floor`. Operands that are not
    /// what the problem asks for score below zero, by how far off they are.
    pub(super) fn score(&mut self, rung: &mut Rung, floor: f64) -> Result<f64, GaveUp> {
        let rated = self.faults(rung, floor > 0.0).and_then(|(faults, work)| {
            self.evaluator.add_work(work);
            if faults == 0 { self.rate(rung, floor) } else { Ok((-(faults as f64), None)) }
        });
        let (score, value) = match rated {
            Err(Limit::Memory { limit, .. }) => {
                self.evaluator.add_work(limit.0 as u64);
                (0.0, None)
            }
            other => other?,
        };
        if let Some(value) = value.filter(|&value| rung.is_top && self.board.wants(value, &rung.trial)) {
            self.found(value, &rung.trial)?;
        }
        let work = self.evaluator.take_work();
        (rung.spent, self.work) = (rung.spent + work, self.work + work);
        self.turn.poll(work)?;
        Ok(score)
    }

    /// On the way to a maximum most witnesses are soon beaten, so they wait for the episode's end.
    pub(super) fn found(&mut self, value: usize, operands: &[Dfa]) -> Result<(), GaveUp> {
        if self.board.goal != Goal::Maximize {
            self.board.offer(operands, value, Engine::Local)?;
        } else if self.held.as_ref().is_none_or(|(held, _)| *held < value) {
            self.held = Some((value, operands.to_vec()));
        }
        Ok(self.board.done.check()?)
    }
}
