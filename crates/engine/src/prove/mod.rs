//! The finder of proofs: from a pattern and a target to a checked proof, a failing size, or neither.
//!
//! It works by counterexample-guided inductive synthesis (CEGIS). Hints are guessed from the automata at a
//! few small sizes, the checker decides each guess, and a size at which one fails becomes a further sample.

mod decision_list;
mod finder;
mod induction;
mod learn;
mod order;
mod prover;
mod relation;
mod request;
pub mod sample;
mod vocabulary;

#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::time::Duration;

use self::prover::{Prover, USUAL_START};
pub use self::request::{Request, RequestError};
use crate::family::{self, Demand, Failure, Judgement, Obstacle, Size};
use crate::notation::Pattern;
use crate::problem::{Formula, FormulaError, Problem};
use crate::proof::check::Setting;
use crate::proof::{Proof, Statement};
use crate::search::Options;
use crate::witness::Witness;

/// The work that a search is charged for each family that is not proved.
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
    /// The pattern was computed at this size, and fails there.
    Refuted(Obstacle),
    /// The step that could not be done.
    Unknown(String),
}

/// Tries to prove that `pattern` reaches `target`. Fails if the target has no value at a size that it is asked about.
pub fn prove(
    problem: &Problem,
    pattern: &Pattern,
    target: &Formula,
    start: Start,
    options: &Options,
) -> Result<Attempt, FormulaError> {
    prove_observed(problem, pattern, target, start, options, &|_, _| {})
}

/// A function that is called for each size that is computed on the way, with the screened witness if the pattern
/// passes there.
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

/// Searches for a family over so many letters that can be proved, and gives the first. It never refutes.
pub fn search(
    demand: &Demand,
    letters: usize,
    start: Start,
    options: &Options,
    until_stopped: bool,
) -> Result<Attempt, FormulaError> {
    if let Err(outside) = Setting::construction(demand.problem()) {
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
