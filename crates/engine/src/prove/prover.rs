//! Chooses the first size of a proof and the start of its inductions, and looks for a failing size if
//! no proof is found.

use std::cell::Cell;

use super::finder::{Finder, NotFound};
use super::{Attempt, Observer, Start, vocabulary};
use crate::evaluate::Evaluator;
use crate::family::{Failure, Obstacle, Size};
use crate::proof::check::{Checker, Rejection, Setting, Sizes, Step};
use crate::proof::{Proof, StatedProof, Statement};
use crate::search::{GaveUp, Options};
use crate::support::limits::{Bytes, Limit, Limits};

/// The least size of a sample.
const SMALLEST_SAMPLE: usize = 6;
/// Without a stated first size, the first attempt assumes that the family holds from here on.
pub const USUAL_START: usize = 8;
/// A look for a failing size ends at this size, or after this work in rough nanoseconds.
const SCAN_TO: usize = 128;
const SCAN_WORK: u64 = 100_000_000;
/// The memory for the native check of one size in that look, and for deciding one guess.
const SCAN_MEMORY: Bytes = Bytes(64e6);
const GUESS_MEMORY: Bytes = Bytes(400e6);

pub struct Prover<'a> {
    /// Its first size is the latest that is acceptable.
    pub statement: Statement,
    pub start: Start,
    pub options: &'a Options,
    pub observer: Observer<'a>,
    /// The step at hand, for the message if a limit is reached.
    pub doing: Cell<Option<Step>>,
}

impl Prover<'_> {
    pub fn run(&mut self) -> Result<Attempt, Limit> {
        let from = self.statement.from;
        let mut stuck = None;
        if self.failures(from..=from.max(USUAL_START), None)?.0.is_empty() {
            match self.attempt() {
                Ok(proof) => return Ok(Attempt::Proved(Box::new(proof))),
                Err(NotFound::Limit(limit @ (Limit::Time | Limit::Interrupt))) => return Err(limit),
                Err(other) => stuck = Some(other),
            }
        }
        self.doing.set(None);
        let suspect = if let Some(NotFound::Step(_, size)) = stuck { size } else { None };
        let (failures, looked_to) = self.failures(from..=from.max(SCAN_TO), suspect)?;
        let last = failures.iter().map(|obstacle| obstacle.size.m.max(obstacle.size.n)).max();
        match (last, self.start) {
            (None, _) => Ok(Attempt::Unknown(stuck.map_or_else(String::new, |stuck| stuck.to_string()))),
            // The failures come to an end, so the family may hold from a later size.
            (Some(last), Start::NotBefore(_)) if last + 2 < looked_to => {
                self.statement.from = last + 1;
                Ok(self.attempt().map_or_else(
                    |stuck| Attempt::Unknown(stuck.to_string()),
                    |proof| Attempt::Proved(Box::new(proof)),
                ))
            }
            _ => Ok(self.refutation(failures[0].size)),
        }
    }

    /// A failure that screening found counts only once the witness checker has found it too.
    fn refutation(&self, size: Size) -> Attempt {
        match self.statement.check_at(size, &mut self.options.evaluator()) {
            Err(obstacle) if obstacle.failure.is_limit() => Attempt::Unknown(obstacle.to_string()),
            Err(obstacle) => Attempt::Refuted(*obstacle),
            Ok(_) => Attempt::Unknown(
                GaveUp::Bug("the two evaluators disagree on a family".to_owned()).to_string(),
            ),
        }
    }

    /// Only the fast evaluator counts its work, which is what ends a scan.
    fn screen_at(&self, size: Size, evaluator: &mut Evaluator) -> Result<(), Box<Obstacle>> {
        let outcome = self.statement.screen_at(size, evaluator);
        if !outcome.as_ref().is_err_and(|obstacle| obstacle.failure.is_limit()) {
            (self.observer)(size, outcome.as_ref().ok());
        }
        outcome.map(drop)
    }

    fn evaluator(&self, most: Bytes) -> Evaluator {
        Evaluator::new(Bytes(self.options.memory.0.min(most.0)), self.options.stop.clone())
    }

    /// Computes `sizes` for as long as that is quick, and then `suspect`. Gives the failures, and the last of
    /// `sizes` that was computed.
    fn failures(
        &self,
        sizes: std::ops::RangeInclusive<usize>,
        suspect: Option<Size>,
    ) -> Result<(Vec<Obstacle>, usize), Limit> {
        let (mut evaluator, from) = (self.evaluator(SCAN_MEMORY), *sizes.start());
        let (mut failures, mut work, mut looked_to) = (Vec::new(), 0, 0);
        for size in sizes {
            let others = from..if size <= USUAL_START { size } else { size.min(from + 1) };
            match self
                .statement
                .sizes_with(size, others)
                .try_for_each(|size| self.screen_at(size, &mut evaluator))
            {
                Err(obstacle) if obstacle.failure.is_limit() => break,
                // Past the first sizes the formula may just have overflowed.
                Err(obstacle) if matches!(obstacle.failure, Failure::Target(_)) && size > USUAL_START => {
                    break;
                }
                outcome => failures.extend(outcome.err().map(|obstacle| *obstacle)),
            }
            (looked_to, work) = (size, work + evaluator.take_work());
            if work > SCAN_WORK || (!failures.is_empty() && matches!(self.start, Start::At(_))) {
                break;
            }
        }
        let beyond =
            suspect.filter(|size| size.m.min(size.n) >= from && size.m.max(size.n) <= Statement::MAX_SIZE);
        let fault = beyond.and_then(|size| self.screen_at(size, &mut evaluator).err()).map(|fault| *fault);
        failures.extend(
            fault.filter(|fault| !fault.failure.is_limit() && !matches!(fault.failure, Failure::Target(_))),
        );
        self.options.stop.check().map(|()| (failures, looked_to))
    }

    /// The least first size from which on the pattern passes, up to the statement's own.
    fn earliest(&self) -> usize {
        let (latest, mut evaluator) = (self.statement.from, self.evaluator(SCAN_MEMORY));
        let Start::NotBefore(floor) = self.start else { return latest };
        let mut passes = |size: usize| {
            self.statement
                .sizes_with(size, size + 1..latest + 1)
                .all(|size| self.screen_at(size, &mut evaluator).is_ok())
        };
        (floor.max(1)..latest).rev().take_while(|&size| passes(size)).last().unwrap_or(latest)
    }

    fn attempt(&self) -> Result<Proof, NotFound> {
        let Options { memory, stop, progress, .. } = self.options;
        let (statement, setting) = (&self.statement, Setting::new(&self.statement)?);
        let mut checker =
            Checker::new(&setting, Limits { memory: memory.min(GUESS_MEMORY.0), stop: stop.clone() });
        let start = SMALLEST_SAMPLE
            .max(vocabulary::margins(&setting.pattern).iter().sum::<i64>().max(0) as usize + 1);
        let find = |checker: &mut Checker<'_>, from| -> Result<StatedProof, NotFound> {
            progress.report(None, format_args!("looking for a proof from size {from} on"));
            let sizes = Sizes { from, start, independent: statement.independent() };
            let hints = Finder {
                statement,
                checker,
                sizes,
                evaluator: self.evaluator(GUESS_MEMORY),
                doing: &self.doing,
            }
            .hints()?;
            self.doing.set(None);
            Ok(StatedProof { statement: Statement { from, ..statement.clone() }, hints })
        };
        let holds = |checker: &mut Checker<'_>, proof: &StatedProof| {
            stop.check().map(|()| checker.check(proof, &mut Evaluator::new(*memory, stop.clone())).is_ok())
        };

        // Hints for large sizes come first. If m and n are independent, one of them may stay small
        // while the other grows, and that may need other hints.
        let earliest = self.earliest();
        let mut proof = find(&mut checker, earliest.max(start))?;
        for from in earliest..proof.statement.from {
            let sooner = StatedProof { statement: Statement { from, ..statement.clone() }, ..proof.clone() };
            let found = match holds(&mut checker, &sooner)? {
                true => Ok(sooner),
                false => find(&mut checker, from),
            };
            match found {
                Ok(found) => proof = found,
                Err(stuck) if self.start == Start::At(from) => return Err(stuck),
                Err(_) => continue,
            }
            break;
        }
        proof.hints.start = proof.hints.start.max(proof.statement.from);
        while proof.hints.start > proof.statement.from {
            proof.hints.start -= 1;
            if !holds(&mut checker, &proof)? {
                proof.hints.start += 1;
                break;
            }
        }
        // The proof is written, read back and checked afresh, so that the file is known to verify.
        let stored = StatedProof::parse(&proof.to_json()).map_err(NotFound::Unstored)?;
        match stored.check(&mut Evaluator::new(*memory, stop.clone())) {
            Ok(proof) => Ok(proof),
            Err(Rejection::Limit(limit)) => Err(limit.into()),
            Err(rejection) => Err(NotFound::Rejected(rejection)),
        }
    }
}
