//! The portfolio for a search over all alphabets.
//!
//! A witness with a few letters often meets the bound by counting, which settles the search. So the
//! heuristics get a short try first, and longer ones if the exhaustive search cannot be done.

use std::time::Duration;

use rand::SeedableRng;

use super::answer::{Engine, GaveUp, SearchError};
use super::frames::Random;
use super::greedy::{self, GreedySearch};
use super::options::Options;
use super::scheduler::Scheduler;
use super::shared::SharedBounds;
use super::work::{MICROSECOND, Work};
use super::{all_maps, portfolio};
use crate::evaluate::Evaluator;
use crate::support::limits::Limit;

/// The time for each alphabet in the first round, for each pair of states.
const FIRST_ROUND: Duration = Duration::from_micros(750);
/// The time for each alphabet in the later rounds.
const LATER_ROUNDS: [Duration; 3] =
    [Duration::from_millis(100), Duration::from_millis(400), Duration::from_secs(1)];
/// The greedy search gets the time of this many alphabets.
const GREEDY_SHARE: u32 = 3;
/// The work of starting one greedy attempt.
const ATTEMPT_WORK: Work = 10 * MICROSECOND;

/// Runs until the search is settled. If it is not, the answer says why.
pub fn run(shared: &SharedBounds) -> Result<Option<GaveUp>, SearchError> {
    let size = shared.problem.n().min(12) as u32;
    try_heuristics(shared, &[2, 3, 4], FIRST_ROUND * size * size)?;
    let cause = match all_maps::run(shared) {
        Ok(()) => GaveUp::NoStart,
        Err(cause @ (GaveUp::Limit(Limit::Time | Limit::Interrupt) | GaveUp::Bug(_))) => cause,
        Err(cause) => {
            later_rounds(shared)?;
            cause
        }
    };
    Ok(shared.why_open(cause))
}

fn later_rounds(shared: &SharedBounds) -> Result<(), SearchError> {
    let states: usize = shared.problem.operands().iter().map(|operand| operand.states).sum();
    let alphabets = [2, 3, 4, 6, states];
    // All rounds together must fit in the budget.
    let shares = alphabets.len() as u32 + GREEDY_SHARE;
    let mut left = shared.options.budget.map_or(Duration::MAX, |budget| budget / shares);
    for time in LATER_ROUNDS {
        let each = left.min(time);
        if each.is_zero() {
            break;
        }
        left -= each;
        try_heuristics(shared, &alphabets, each)?;
    }
    Ok(())
}

/// Runs local search for the time `each` on each of `alphabets`, and then the greedy search.
fn try_heuristics(shared: &SharedBounds, alphabets: &[usize], each: Duration) -> Result<(), SearchError> {
    let options = Options { engine: Some(Engine::Local), ..shared.options.within(each) };
    for &letters in alphabets {
        if shared.done.check().is_ok() && shared.problem.admit_letters(letters).is_ok() {
            try_alphabet(shared, letters, &options)?;
        }
    }
    if greedy::applies(shared.problem) && shared.goal.prefers_larger() {
        // Running out of time or memory here only means that no witness was found.
        let _ = run_greedy(shared, &shared.options.within(GREEDY_SHARE * each));
    }
    Ok(())
}

/// Takes over the witnesses of a search over one alphabet. Its bounds say nothing of the others.
fn try_alphabet(shared: &SharedBounds, letters: usize, options: &Options) -> Result<(), SearchError> {
    let own = SharedBounds::new(shared.problem, shared.goal, options);
    own.record_counting_bound();
    match portfolio::run(&own, letters) {
        Ok(Some(GaveUp::Bug(fault))) => drop(shared.fail(fault)),
        Ok(_) | Err(SearchError::Refused(_)) => {}
        Err(other) => return Err(other),
    }
    let found = std::mem::take(&mut own.findings().witnesses);
    for (witness, engine) in found.into_values() {
        shared.add_witness(witness, engine);
    }
    Ok(())
}

/// Repeats the greedy search until the search is settled or the budget of `options` is used up.
fn run_greedy(shared: &SharedBounds, options: &Options) -> Result<(), GaveUp> {
    let scheduler = Scheduler::new(1, 1, options.budget);
    let task = scheduler.start(0, shared.done.clone());
    // Each round has another budget, and so other random letters.
    let seed = options.seed ^ options.budget.map_or(0, |budget| budget.as_micros() as u64);
    let mut search = GreedySearch {
        shared,
        evaluator: &mut Evaluator::new(options.memory, shared.done.clone()),
        rng: &mut Random::seed_from_u64(seed),
        poll: &|work| task.poll(work),
    };
    loop {
        task.yield_now()?;
        task.poll(ATTEMPT_WORK)?;
        let upper = shared.findings().refuted.map(|refuted| refuted.upper());
        if let Some((operands, value)) = search.attempt(upper)? {
            shared.submit(&operands, value, Engine::Local)?;
        }
    }
}
