//! The finder: from a pattern and a target to a checked proof, a failing size, or neither.

mod finder;
mod game;
mod learn;
mod order;
mod relation;
mod request;
pub mod sample;
mod table;
mod vocabulary;

#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::time::Duration;

use self::finder::{Finder, Stuck};
pub use self::request::{Request, RequestError};
use crate::evaluate::Evaluator;
use crate::family::{self, Demand, Failure, Judgement, Obstacle, Size};
use crate::notation::Pattern;
use crate::problem::{Formula, FormulaError, Problem};
use crate::proof::check::{Checker, Rejection, Setting, Sizes, Step};
use crate::proof::{Proof, Statement};
use crate::search::Options;
use crate::support::limits::{Bytes, Limit};
use crate::witness::Witness;

/// The least size of a sample.
const SMALLEST_SAMPLE: usize = 6;
/// Unless told otherwise, a family is first taken to hold from here on.
const USUAL_START: usize = 8;
/// A look for a failing size ends at this size, or after this work in rough nanoseconds.
const SCAN_TO: usize = 128;
const SCAN_WORK: u64 = 100_000_000;
/// The memory for the native check of one size in that look, and for deciding one guess.
const SCAN_MEMORY: Bytes = Bytes(64e6);
const GUESS_MEMORY: Bytes = Bytes(400e6);
/// What a family that was not proved counts for in the effort of a search.
const ATTEMPT_WORK: u64 = 250_000_000;
/// The time that a search gives each family.
const PATIENCE: Duration = Duration::from_secs(5);

/// From where a family should hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    At(usize),
    /// From as early as can be proved, but not before this size.
    NotBefore(usize),
}

#[derive(Debug)]
pub enum Attempt {
    /// The checker has passed it.
    Proved(Box<Proof>),
    /// The native engine found this.
    Refuted(Obstacle),
    /// The step that could not be done.
    Unknown(String),
}

/// Fails if the target has no value at a size that it is asked about.
pub fn prove(
    problem: &Problem,
    pattern: &Pattern,
    target: &Formula,
    start: Start,
    options: &Options,
) -> Result<Attempt, FormulaError> {
    prove_observed(problem, pattern, target, start, options, &|_, _| {})
}

/// Told of each size that is computed on the way, with the witness if the pattern passes there.
pub type Observer<'a> = &'a dyn Fn(Size, Option<&Witness>);

/// As [`prove`], for a caller to whom single sizes matter too.
pub fn prove_observed(
    problem: &Problem,
    pattern: &Pattern,
    target: &Formula,
    start: Start,
    options: &Options,
    observer: Observer,
) -> Result<Attempt, FormulaError> {
    let from = match start {
        Start::At(size) => size,
        Start::NotBefore(size) => size.max(USUAL_START),
    };
    let statement =
        Statement { problem: problem.clone(), pattern: pattern.clone(), target: target.clone(), from };
    // At a large first size the value may overflow, which is no fault of the formula.
    let value = |size| target.value(&statement.problem_at(Size { m: size, n: size }).variables());
    for next in [0, 1] {
        value(from + next)
            .or_else(|error| value(USUAL_START + next).ok().filter(|_| from > USUAL_START).ok_or(error))?;
    }
    let mut prover = Prover { statement, start, options, observer, doing: Cell::new(None) };
    let attempt = prover.run().unwrap_or_else(|limit| match prover.doing.get() {
        Some(step) => Attempt::Unknown(format!("{limit} while looking for a proof that {step}")),
        None => Attempt::Unknown(limit.to_string()),
    });
    match attempt {
        Attempt::Refuted(Obstacle { failure: Failure::Target(error), .. }) => Err(error),
        attempt => Ok(attempt),
    }
}

/// The first family over so many letters that can be proved. It never refutes.
pub fn search(
    demand: &Demand,
    letters: usize,
    start: Start,
    options: &Options,
    until_stopped: bool,
) -> Result<Attempt, FormulaError> {
    if let Err(outside) = Setting::describe(demand.problem()) {
        return Ok(Attempt::Unknown(outside.to_string()));
    }
    let (mut ending, mut last, mut tried) = (None, None, 0);
    let reason = family::offer(demand, letters, options, until_stopped, &mut |pattern| {
        options.progress.report(None, format_args!("proving {pattern}"));
        tried += 1;
        let options = Options { stop: options.stop.child(Some(PATIENCE)), ..options.clone() };
        match prove(demand.problem(), &pattern, demand.target(), start, &options) {
            Ok(Attempt::Unknown(why)) => last = Some(format!("'{pattern}': {why}")),
            Ok(Attempt::Refuted(obstacle)) => last = Some(format!("'{pattern}', which fails {obstacle}")),
            other => ending = Some(other),
        }
        if ending.is_some() { Judgement::Enough } else { Judgement::Useless(ATTEMPT_WORK) }
    })?;
    let last = last
        .map(|last| format!("; {tried} passed the first sizes but were not proved, the last being {last}"));
    ending.unwrap_or_else(|| Ok(Attempt::Unknown(reason + &last.unwrap_or_default())))
}

struct Prover<'a> {
    /// Its first size is the latest that is acceptable.
    statement: Statement,
    start: Start,
    options: &'a Options,
    observer: Observer<'a>,
    doing: Cell<Option<Step>>,
}

impl Prover<'_> {
    fn run(&mut self) -> Result<Attempt, Limit> {
        let from = self.statement.from;
        let mut stuck = None;
        if self.failures(from..=from.max(USUAL_START), None)?.0.is_empty() {
            match self.attempt() {
                Ok(proof) => return Ok(Attempt::Proved(Box::new(proof))),
                Err(Stuck::Limit(limit @ (Limit::Time | Limit::Interrupt))) => return Err(limit),
                Err(other) => stuck = Some(other),
            }
        }
        self.doing.set(None);
        let suspect = if let Some(Stuck::Step(_, size)) = stuck { size } else { None };
        let (mut failures, looked_to) = self.failures(from..=from.max(SCAN_TO), suspect)?;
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
            _ => Ok(Attempt::Refuted(failures.swap_remove(0))),
        }
    }

    fn check_at(&self, size: Size, evaluator: &mut Evaluator) -> Result<(), Box<Obstacle>> {
        let outcome = self.statement.check_at(size, evaluator);
        if !outcome.as_ref().is_err_and(|obstacle| obstacle.failure.is_limit()) {
            (self.observer)(size, outcome.as_ref().ok());
        }
        outcome.map(drop)
    }

    fn evaluator(&self, most: Bytes) -> Evaluator {
        Evaluator::new(Bytes(self.options.memory.0.min(most.0)), self.options.stop.clone())
    }

    /// The failures at those of these sizes that are quick to check, and the last such size.
    fn failures(
        &self,
        sizes: std::ops::RangeInclusive<usize>,
        suspect: Option<Size>,
    ) -> Result<(Vec<Obstacle>, usize), Limit> {
        let (mut evaluator, from) = (self.evaluator(SCAN_MEMORY), *sizes.start());
        let (mut failures, mut work, mut looked_to) = (Vec::new(), 0, 0);
        for size in sizes {
            let others = from..if size <= USUAL_START { size } else { size.min(from + 1) };
            match self.statement.beside(size, others).try_for_each(|size| self.check_at(size, &mut evaluator))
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
        let fault = beyond.and_then(|size| self.check_at(size, &mut evaluator).err()).map(|fault| *fault);
        failures.extend(
            fault.filter(|fault| !fault.failure.is_limit() && !matches!(fault.failure, Failure::Target(_))),
        );
        self.options.stop.check().map(|()| (failures, looked_to))
    }

    /// The earliest first size that is worth trying.
    fn earliest(&self) -> usize {
        let (latest, mut evaluator) = (self.statement.from, self.evaluator(SCAN_MEMORY));
        let Start::NotBefore(floor) = self.start else { return latest };
        let mut passes = |size: usize| {
            self.statement
                .beside(size, size + 1..latest + 1)
                .all(|size| self.check_at(size, &mut evaluator).is_ok())
        };
        (floor.max(1)..latest).rev().take_while(|&size| passes(size)).last().unwrap_or(latest)
    }

    fn attempt(&self) -> Result<Proof, Stuck> {
        let Options { memory, stop, progress, .. } = self.options;
        let (statement, setting) = (&self.statement, Setting::new(&self.statement)?);
        let mut checker = Checker::new(&setting, Bytes(memory.0.min(GUESS_MEMORY.0)), stop);
        let start = SMALLEST_SAMPLE
            .max(vocabulary::margins(&setting.pattern).iter().sum::<i64>().max(0) as usize + 1);
        let find = |checker: &mut Checker<'_>, from| -> Result<Proof, Stuck> {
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
            Ok(Proof { statement: Statement { from, ..statement.clone() }, hints })
        };
        let holds = |checker: &mut Checker<'_>, proof: &Proof| {
            stop.check().map(|()| checker.check(proof, &mut Evaluator::new(*memory, stop.clone())).is_ok())
        };

        // Hints for large sizes come first. If m and n vary apart, one of them may stay small for
        // ever, which may take others.
        let earliest = self.earliest();
        let mut proof = find(&mut checker, earliest.max(start))?;
        for from in earliest..proof.statement.from {
            let sooner = Proof { statement: Statement { from, ..statement.clone() }, ..proof.clone() };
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
        // What is stored is what is checked: it is read back, and nothing is remembered.
        let stored = Proof::parse(&proof.to_json()).map_err(Stuck::Unstored)?;
        match stored.check(&mut Evaluator::new(*memory, stop.clone())) {
            Ok(()) => Ok(stored),
            Err(Rejection::Limit(limit)) => Err(limit.into()),
            Err(rejection) => Err(Stuck::Rejected(rejection)),
        }
    }
}
