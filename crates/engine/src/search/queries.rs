//! The questions about one problem: whether a target is reached, what the largest value is, and
//! which values occur.

use std::time::Duration;

use super::answer::{Answer, Bounds, Engine, GaveUp, SearchError, Status, Values};
use super::counting::counting_bound;
use super::findings::{Findings, Goal};
use super::options::Options;
use super::shared::SharedBounds;
use super::{any_alphabet, portfolio};
use crate::evaluate::Evaluator;
use crate::problem::Alphabet;
use crate::problem::Problem;

/// The budget of a search that might otherwise never end; see [`may_never_end`].
const ENDLESS_BUDGET: Duration = Duration::from_secs(20);

/// What a search leaves.
struct Outcome {
    findings: Findings,
    /// Why the findings do not settle it, if they do not.
    reason: Option<GaveUp>,
}

impl Outcome {
    fn status(&self) -> Status {
        match self.reason {
            Some(_) => Status::Unknown,
            None if self.findings.witnesses.is_empty() => Status::Impossible,
            None => Status::Exact,
        }
    }
}

/// Counts, and then runs the portfolio for `alphabet`. It starts from the `known` witnesses and bound.
fn run(
    problem: &Problem,
    alphabet: Alphabet,
    goal: Goal,
    known: Findings,
    options: &Options,
) -> Result<Outcome, SearchError> {
    let shared = SharedBounds::new(problem, goal, options);
    shared.record_counting_bound();
    // Asked alone for a target, local search says found or unknown and nothing else.
    if options.engine == Some(Engine::Local) && goal.target().is_some() && shared.is_settled() {
        return Ok(Outcome { findings: Findings::default(), reason: Some(GaveUp::LocalCannotRefute) });
    }
    shared.adopt(known);
    let reason = match alphabet.of(problem) {
        Alphabet::Letters(letters) => portfolio::run(&shared, letters)?,
        Alphabet::Any => any_alphabet::run(&shared)?,
    };
    let mut findings = shared.finish();
    let reason = findings.bug.clone().or(reason);
    // After a contradiction the witnesses stand, since they are checked, but no bound does.
    if findings.bug.is_some() {
        findings.refuted = None;
        findings.complete = None;
    }
    Ok(Outcome { findings, reason })
}

/// Whether the search has neither a target nor a deadline, and a result at the bound by counting
/// would not fit in memory. Such a search could end only if that bound is loose.
fn may_never_end(problem: &Problem, alphabet: Alphabet, goal: Goal, options: &Options) -> bool {
    if goal.target().is_some() || !problem.measure().is_kappa() || options.stop.has_deadline() {
        return false;
    }
    let letters = alphabet.letters().unwrap_or(2);
    counting_bound(problem, &options.bounds, &options.stop)
        .is_some_and(|most| Evaluator::check_result_fits(options.memory, most as f64, letters).is_err())
}

/// Looks the search up in the store, or runs it and stores it if it is settled.
fn look_up_or_run(
    problem: &Problem,
    alphabet: Alphabet,
    goal: Goal,
    known: &Findings,
    options: &Options,
) -> Result<Outcome, SearchError> {
    let cell = options.store.as_ref().and_then(|store| store.cell(problem, alphabet, goal));
    if let Some(findings) = cell.as_ref().and_then(|cell| cell.read(&mut options.evaluator())) {
        return Ok(Outcome { findings, reason: None });
    }
    problem.check_tables().map_err(|_| SearchError::Refused(GaveUp::OneState))?;
    let mut known = known.clone();
    let mut options = options.clone();
    if alphabet.of(problem) == Alphabet::Any {
        // A witness often meets the quick count, and then the slow arguments need not be tried.
        let with_quick_count = Options { bounds: options.bounds.quick(), ..options.clone() };
        let is_settled;
        (known, is_settled) = any_alphabet::first_round(problem, goal, known, &with_quick_count)?;
        if is_settled {
            options = with_quick_count;
        }
    }
    if may_never_end(problem, alphabet, goal, &options) {
        options = options.within(ENDLESS_BUDGET);
    }
    let outcome = run(problem, alphabet, goal, known, &options)?;
    if let (Some(cell), None) = (cell, &outcome.reason) {
        cell.write(&outcome.findings);
    }
    Ok(outcome)
}

/// Is there a witness for a goal that has a target, over this alphabet or over some alphabet?
pub fn search_for(
    problem: &Problem,
    alphabet: Alphabet,
    goal: Goal,
    options: &Options,
) -> Result<Answer, SearchError> {
    let Outcome { mut findings, reason } =
        look_up_or_run(problem, alphabet, goal, &Findings::default(), options)?;
    if let Some(reason) = reason {
        return Ok(Answer::Unknown { reason });
    }
    if let Some((_, (witness, engine))) = findings.witnesses.pop_last() {
        return Ok(Answer::Found { witness, engine });
    }
    Ok(match (findings.refuted, findings.complete) {
        (Some(refuted), _) if refuted.target <= goal.first_cutoff(problem) => {
            Answer::Impossible { evidence: refuted.evidence, engine: refuted.engine }
        }
        (_, Some((evidence, engine))) => Answer::Impossible { evidence, engine },
        _ => Answer::Unknown { reason: GaveUp::Bug("a search was settled with nothing to show".to_owned()) },
    })
}

/// Is there a witness that reaches `target`?
pub fn search(
    problem: &Problem,
    alphabet: Alphabet,
    target: usize,
    options: &Options,
) -> Result<Answer, SearchError> {
    search_for(problem, alphabet, Goal::Reach(target), options)
}

/// The largest value. The status is impossible when there is no witness at all; both bounds are then 0.
pub fn maximum(problem: &Problem, alphabet: Alphabet, options: &Options) -> Result<Bounds, SearchError> {
    maximum_given(problem, alphabet, &Findings::default(), options)
}

/// As [`maximum`], from a witness and a bound that are `known` to hold for this problem and alphabet.
pub fn maximum_given(
    problem: &Problem,
    alphabet: Alphabet,
    known: &Findings,
    options: &Options,
) -> Result<Bounds, SearchError> {
    let outcome = look_up_or_run(problem, alphabet, Goal::Maximize, known, options)?;
    let status = outcome.status();
    let Outcome { mut findings, reason } = outcome;
    let lower = Some(findings.best().unwrap_or(0));
    let (witness, engine) = findings.witnesses.pop_last().map(|(_, found)| found).unzip();
    let (upper, evidence) = findings.refuted.map(|refuted| (refuted.upper(), refuted.evidence)).unzip();
    Ok(Bounds { status, lower, upper, evidence, engine, reason, witness })
}

/// The values that occur. The status is impossible when there is no witness at all.
pub fn values(problem: &Problem, alphabet: Alphabet, options: &Options) -> Result<Values, SearchError> {
    let outcome = look_up_or_run(problem, alphabet, Goal::Every, &Findings::default(), options)?;
    let status = outcome.status();
    let Outcome { findings, reason } = outcome;
    let by_refutation = findings.refuted.map(|refuted| (refuted.upper(), refuted.evidence));
    let by_exhaustion = findings.complete.map(|(evidence, _)| (findings.best().unwrap_or(0), evidence));
    let upper = by_refutation.into_iter().chain(by_exhaustion).min_by_key(|&(value, _)| value);
    // A settled search that did not exhaust has found every value up to its upper bound.
    let evidence =
        if reason.is_none() { by_exhaustion.or(upper).map(|(_, evidence)| evidence) } else { None };
    let witnesses = findings.witnesses.into_values().map(|(witness, _)| witness).collect();
    Ok(Values { status, least: problem.least_value(), witnesses, upper, evidence, reason })
}
