//! Chooses the first size of a proof and the start of its inductions, and looks for a failing size if
//! no proof is found.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::argument::Effort;
use super::finder::{Finder, NotFound};
use super::{Activity, Attempt, Observer, Start, forms, vocabulary};
use crate::evaluate::Evaluator;
use crate::family::{Failure, Obstacle, Size};
use crate::proof::check::{Checker, Rejection, Setting, Sizes};
use crate::proof::{Proof, StatedProof, Statement};
use crate::rewrite::Rewrite;
use crate::search::{GaveUp, Options};
use crate::support::limits::{Bytes, Limit, Limits, Stop};

/// The least size of a sample.
const SMALLEST_SAMPLE: usize = 6;
/// Without a stated first size, the first attempt assumes that the family holds from here on.
pub const USUAL_START: usize = 8;
/// A look for a failing size ends at this size, or after this work in rough nanoseconds.
const SCAN_TO: usize = 128;
const SCAN_WORK: u64 = 100_000_000;
/// The work leaves out the test of the class and more, so the clock ends the look too.
const SCAN_TIME: Duration = Duration::from_secs(1);
/// The memory for the native check of one size in that look, and for deciding one guess.
const SCAN_MEMORY: Bytes = Bytes(64e6);
const GUESS_MEMORY: Bytes = Bytes(400e6);
/// Once there is a proof, hints for an earlier first size are looked for this long.
const POLISH: Duration = Duration::from_secs(10);

pub struct Prover<'a> {
    /// Its first size is the latest that is acceptable.
    pub statement: Statement,
    pub start: Start,
    pub options: &'a Options,
    pub observer: Observer<'a>,
    /// For a pattern that is one of many: how long and how hard to look for hints. No failing size is looked for then.
    pub patience: Option<(Duration, Effort)>,
    pub doing: Cell<Activity>,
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
        if self.patience.is_some() {
            return Ok(Attempt::Unknown(
                stuck.map_or(format!("it fails at size {from}"), |stuck| stuck.to_string()),
            ));
        }
        let suspect = if let Some(NotFound::Step(_, size)) = stuck { size } else { None };
        let (failures, looked_to) = self.failures(from..=from.max(SCAN_TO), suspect)?;
        let last = failures.iter().map(|obstacle| obstacle.size.m.max(obstacle.size.n)).max();
        match (last, self.start) {
            (None, _) => Ok(Attempt::Unknown(stuck.map_or_else(String::new, |stuck| stuck.to_string()))),
            // The failures come to an end, so the family may hold from a later size.
            (Some(last), Start::NotBefore(_)) if last + 2 < looked_to => {
                self.statement.from = last + 1;
                match self.attempt() {
                    Ok(proof) => Ok(Attempt::Proved(Box::new(proof))),
                    Err(NotFound::Limit(limit)) => Err(limit),
                    Err(stuck) => Ok(Attempt::Unknown(stuck.to_string())),
                }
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
        self.doing.set(Activity::Computing);
        let (mut evaluator, from) = (self.evaluator(SCAN_MEMORY), *sizes.start());
        let (mut failures, mut work, mut looked_to) = (Vec::new(), 0, 0);
        let began = Instant::now();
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
            if work > SCAN_WORK
                || began.elapsed() > SCAN_TIME
                || (!failures.is_empty() && matches!(self.start, Start::At(_)))
            {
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

    /// Tries each form of the operation.
    fn attempt(&self) -> Result<Proof, NotFound> {
        let rewritings = forms::rewritings(&self.statement.problem)?;
        let (earliest, stop) =
            (self.earliest(), self.options.stop.child(self.patience.map(|(time, _)| time)));
        let mut failure = None;
        for rewrites in rewritings {
            match self.attempt_in(rewrites, earliest, &stop) {
                Err(own @ (NotFound::Step(..) | NotFound::States)) => failure = failure.or(Some(own)),
                outcome => return outcome,
            }
        }
        Err(failure.expect("there is a form"))
    }

    /// `stop` ends the search for hints, and not the check of those that were found.
    fn attempt_in(&self, rewrites: Vec<Rewrite>, earliest: usize, stop: &Stop) -> Result<Proof, NotFound> {
        let (began, setting) = (Instant::now(), Setting::new(&self.statement, &rewrites)?);
        let limits = Limits { memory: self.options.memory.min(GUESS_MEMORY.0), stop: stop.clone() };
        let start = SMALLEST_SAMPLE
            .max(vocabulary::margins(&setting.pattern).iter().sum::<i64>().max(0) as usize + 1);
        let mut search =
            HintSearch { prover: self, checker: Checker::new(&setting, limits), rewrites, start, stop };
        // Hints for large sizes come first. If m and n are independent, one of them may stay small
        // while the other grows, and that may need other hints.
        let mut proof = search.find(earliest.max(start), None)?;
        if self.start == Start::At(earliest) && earliest < proof.statement.from {
            proof.statement.from = earliest;
            if !search.holds(&proof) {
                proof = search.find(earliest, None)?;
            }
        }
        // What took long to find is checked at once, so that a timeout does not lose it.
        let kept = if began.elapsed() > POLISH / 10 { Some(self.checked(&proof)?) } else { None };
        search.polish(&mut proof, earliest);
        if let Some(kept) = kept.as_ref().filter(|kept| kept.to_json() == proof.to_json()) {
            return Ok(kept.clone());
        }
        match (self.checked(&proof), kept) {
            (Err(NotFound::Limit(_)), Some(kept)) => Ok(kept),
            (outcome, _) => outcome,
        }
    }

    /// The proof is written, read back and checked afresh, so that the file is known to verify.
    fn checked(&self, proof: &StatedProof) -> Result<Proof, NotFound> {
        self.doing.set(Activity::Checking);
        let stored = StatedProof::parse(&proof.to_json()).map_err(NotFound::Unstored)?;
        stored.check(&mut self.options.evaluator()).map_err(|rejection| match rejection {
            Rejection::Limit(limit) => limit.into(),
            other => other.into(),
        })
    }
}

/// The search for hints in one form of the operation.
struct HintSearch<'a> {
    prover: &'a Prover<'a>,
    checker: Checker<'a>,
    rewrites: Vec<Rewrite>,
    /// The least size of a sample.
    start: usize,
    stop: &'a Stop,
}

impl HintSearch<'_> {
    /// Hints for the sizes from `from` on. `stop` may end the guessing sooner than usual.
    fn find(&mut self, from: usize, stop: Option<&Stop>) -> Result<StatedProof, NotFound> {
        let Prover { statement, options, doing, .. } = self.prover;
        options.progress.report(None, format_args!("looking for a proof from size {from} on"));
        let sizes = Sizes { from, start: self.start, independent: statement.independent() };
        let evaluator = Evaluator::new(options.memory.min(GUESS_MEMORY.0), stop.unwrap_or(self.stop).clone());
        let effort = self.prover.patience.map_or(Effort::Thorough, |(_, effort)| effort);
        let mut hints =
            Finder { statement, checker: &mut self.checker, sizes, evaluator, effort, doing }.hints()?;
        hints.rewrites.clone_from(&self.rewrites);
        hints.start = hints.start.max(from);
        Ok(StatedProof { statement: Statement { from, ..statement.clone() }, hints })
    }

    fn holds(&mut self, proof: &StatedProof) -> bool {
        self.checker.check(proof, &mut Evaluator::new(self.prover.options.memory, self.stop.clone())).is_ok()
    }

    /// Lowers the first size towards `earliest`, and then the start of the inductions, as far as time allows.
    fn polish(&mut self, proof: &mut StatedProof, earliest: usize) {
        let with_from = |proof: &StatedProof, from| StatedProof {
            statement: Statement { from, ..proof.statement.clone() },
            hints: proof.hints.clone(),
        };
        if let Some(from) = (earliest..proof.statement.from).find(|&from| self.holds(&with_from(proof, from)))
        {
            proof.statement.from = from;
        }
        let stop = self.stop.child(Some(if self.prover.patience.is_some() { POLISH / 10 } else { POLISH }));
        if let Some(sooner) =
            (earliest..proof.statement.from).find_map(|from| self.find(from, Some(&stop)).ok())
        {
            *proof = sooner;
        }
        while proof.hints.start > proof.statement.from {
            proof.hints.start -= 1;
            if !self.holds(proof) {
                proof.hints.start += 1;
                break;
            }
        }
    }
}
