//! The finder of proofs: from a pattern and a target to a checked proof, a failing size, or neither.
//!
//! It works by counterexample-guided inductive synthesis (CEGIS). Hints are guessed from the automata at a
//! few small sizes, the checker decides each guess, and a size at which one fails becomes a further sample.

mod argument;
mod covers;
mod decision_list;
mod finder;
mod forms;
mod graph;
mod induction;
mod learn;
mod order;
mod prover;
mod relation;
mod request;
pub mod sample;
mod samples;
mod selection;
mod stages;
mod vocabulary;

#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::time::Duration;

use self::argument::Effort;
use self::prover::{Prover, USUAL_START};
pub use self::request::{Request, RequestError};
use crate::family::{self, Demand, Failure, Judgement, Obstacle, Size};
use crate::notation::Pattern;
use crate::problem::{Alphabet, Formula, FormulaError, Problem};
use crate::proof::check::Step;
use crate::proof::{Proof, Statement};
use crate::search::Options;
use crate::witness::Witness;

/// The work that a search is charged for a family that is not proved, for each effort.
const ATTEMPT_WORK: [u64; 3] = [400_000_000, 1_500_000_000, 3_000_000_000];
/// The time that a search gives its first family, what it adds for each further one, and the most.
const FIRST_PATIENCE: Duration = Duration::from_secs(3);
const MORE_PATIENCE: Duration = Duration::from_millis(250);
const MOST_PATIENCE: Duration = Duration::from_secs(10);

/// What the prover is doing, for the message if a limit is reached.
#[derive(Clone, Copy, Debug, thiserror::Error)]
enum Activity {
    #[error("computing the pattern at single sizes")]
    Computing,
    #[error("looking for a proof that {0}")]
    Finding(Step),
    #[error("checking the proof that was found")]
    Checking,
}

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
    prove_within(problem, pattern, target, start, options, observer, None)
}

fn prove_within(
    problem: &Problem,
    pattern: &Pattern,
    target: &Formula,
    start: Start,
    options: &Options,
    observer: Observer,
    patience: Option<(Duration, Effort)>,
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
    let mut prover =
        Prover { statement, start, options, observer, patience, doing: Cell::new(Activity::Computing) };
    let attempt = prover
        .run()
        .unwrap_or_else(|limit| Attempt::Unknown(format!("{limit} while {}", prover.doing.get())));
    match attempt {
        Attempt::Refuted(Obstacle { failure: Failure::Target(error), .. }) => Err(error),
        attempt => Ok(attempt),
    }
}

/// Searches for a family over the alphabet that can be proved, and gives the first. It never refutes.
pub fn search(
    demand: &Demand,
    alphabet: Alphabet,
    start: Start,
    options: &Options,
    until_stopped: bool,
) -> Result<Attempt, FormulaError> {
    if let Err(outside) = forms::rewritings(demand.problem()) {
        return Ok(Attempt::Unknown(outside.to_string()));
    }
    let (mut ending, mut last, mut tried, mut slow_attempts) = (None, None, 0, 0);
    let reason = family::offer(demand, alphabet, options, until_stopped, &mut |pattern, work| {
        options.progress.report(None, format_args!("proving {pattern}"));
        // A family with a simple proof is often sooner found than a hard proof is, so the slower methods get about a
        // third of the work.
        let effort = match slow_attempts {
            _ if (1 + 3 * slow_attempts) * ATTEMPT_WORK[Effort::Staged as usize] > work => Effort::Quick,
            attempts if attempts % 3 == 2 => Effort::Thorough,
            _ => Effort::Staged,
        };
        slow_attempts += u64::from(effort > Effort::Quick);
        let patience = (MOST_PATIENCE.min(FIRST_PATIENCE + MORE_PATIENCE * tried), effort);
        tried += 1;
        match prove_within(
            demand.problem(),
            &pattern,
            demand.target(),
            start,
            options,
            &|_, _| {},
            Some(patience),
        ) {
            // The run's own limit has cut this step short.
            Ok(Attempt::Unknown(why)) if options.stop.check().is_err() => {
                ending = Some(Ok(Attempt::Unknown(format!(
                    "{why}, for the family '{pattern}', number {tried} of those found"
                ))));
            }
            Ok(Attempt::Unknown(why)) => last = Some(format!("'{pattern}': {why}")),
            Ok(Attempt::Refuted(obstacle)) => last = Some(format!("'{pattern}', which fails {obstacle}")),
            other => ending = Some(other),
        }
        if ending.is_some() { Judgement::Enough } else { Judgement::Useless(ATTEMPT_WORK[effort as usize]) }
    })?;
    let last = last
        .map(|last| format!("; {tried} passed the first sizes but were not proved, the last being {last}"));
    ending.unwrap_or_else(|| Ok(Attempt::Unknown(reason + &last.unwrap_or_default())))
}
