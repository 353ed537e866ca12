//! The portfolio for a search over all alphabets.
//!
//! A witness with a few letters often meets the bound by counting, which settles the search. So the
//! heuristics get a short try first. If the search with all admissible maps cannot be done, they get
//! longer ones, and small operands are searched over one alphabet that is as good as any.

use std::time::Duration;

use rand::SeedableRng;

use super::answer::{Engine, GaveUp, SearchError};
use super::counting::most_distinct_letters;
use super::findings::{Findings, Goal};
use super::frames::Random;
use super::greedy::{self, Attempt, GreedySearch};
use super::local::classic;
use super::options::Options;
use super::scheduler::{Scheduler, Task};
use super::shared::SharedBounds;
use super::transfer::{with_repeats, without_spare_letters};
use super::work::{MICROSECOND, Work};
use super::{all_maps, portfolio};
use crate::evaluate::Evaluator;
use crate::problem::Problem;
use crate::support::limits::Limit;
use crate::threads::STACK_BYTES;

/// The time for the heuristics before counting, on one thread.
const BEFORE_COUNTING: Duration = Duration::from_millis(2);
/// One share of the time in the first round, for each pair of states.
const FIRST_ROUND: Duration = Duration::from_micros(750);
/// One share of the time in the later rounds.
const LATER_ROUNDS: [Duration; 3] =
    [Duration::from_millis(100), Duration::from_millis(400), Duration::from_secs(1)];
/// The shares of each part of a later round. Local search gets one for each alphabet.
const LOCAL_SHARES: u32 = 5;
const CLASSIC_SHARES: u32 = 3;
const GREEDY_SHARES: u32 = 3;
const FLOOD_SHARES: u32 = 4;
const DISTINCT_SHARES: u32 = 3;
/// An alphabet with room for every distinct letter is searched if it has at most this many.
const MOST_DISTINCT: usize = 128;
const MANY_LETTERS: usize = 64;
/// The states of all operands together in a small problem.
const SMALL_OPERANDS: usize = 7;
/// From this many states on, a result is slow to build, and flooding is tried first.
const LARGE_RESULT: usize = 60;
/// A result with more transitions than this is slow to build.
const SLOW_TRANSITIONS: usize = 30_000_000;
/// The work of starting one greedy attempt.
const ATTEMPT_WORK: Work = 10 * MICROSECOND;

/// The start of a search: a short round of the heuristics against the count that `options` give, from
/// the `known` findings. Returns what is known then, and whether that settles the search.
pub fn first_round(
    problem: &Problem,
    goal: Goal,
    known: Findings,
    options: &Options,
) -> Result<(Findings, bool), SearchError> {
    let early =
        if goal == Goal::Maximize { search_while_counting(problem, options) } else { Findings::default() };
    let shared = SharedBounds::new(problem, goal, options);
    shared.record_counting_bound();
    shared.adopt(early);
    shared.adopt(known);
    let size = problem.n().min(12) as u32;
    try_heuristics(&shared, &[2, 3, 4], FIRST_ROUND * size * size)?;
    let findings = shared.findings().clone();
    Ok((findings, shared.is_settled()))
}

/// Whether counting is quick, and annealing does as well as the classical letters.
fn is_small(problem: &Problem) -> bool {
    problem.operands().iter().map(|operand| operand.states).sum::<usize>() <= SMALL_OPERANDS
}

/// Counts, which can take seconds and is then in the cache of `options`. Meanwhile it looks for large
/// values on a second thread, or with one thread briefly before. So a timeout still leaves a witness.
fn search_while_counting(problem: &Problem, options: &Options) -> Findings {
    let early = SharedBounds::without_count(problem, Goal::Maximize, options);
    if is_small(problem) {
        return Findings::default();
    }
    run_classic(&early, &options.within(BEFORE_COUNTING));
    std::thread::scope(|scope| {
        if options.threads > 1 {
            // If the thread cannot be had, there is only less to show.
            let search = || run_classic(&early, &options.within(LATER_ROUNDS[2]));
            let _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, search);
        }
        let _ = options.counting_bound(problem);
        early.done.raise();
    });
    std::mem::take(&mut early.findings())
}

/// Goes on after the first round until the search is settled. If it is not, the answer says why.
pub fn run(shared: &SharedBounds) -> Result<Option<GaveUp>, SearchError> {
    let distinct = match shared.done.check() {
        Ok(()) => most_distinct_letters(shared.problem, &shared.done),
        Err(_) => None,
    };
    let upper = shared.findings().refuted.map_or(0, |refuted| refuted.upper());
    // If one result with all the maps may take seconds, the heuristics get their next round before it.
    let is_slow = distinct.is_some_and(|letters| letters.saturating_mul(upper) > SLOW_TRANSITIONS);
    let shares = later_shares(shared, distinct);
    let (before, after) = shares.split_at(shares.len().min(usize::from(is_slow)));
    later_rounds(shared, before, distinct)?;
    let cause = match all_maps::run(shared) {
        Ok(()) => GaveUp::NoStart,
        Err(cause @ (GaveUp::Limit(Limit::Time | Limit::Interrupt) | GaveUp::Bug(_))) => cause,
        Err(cause) => {
            later_rounds(shared, after, distinct)?;
            cause
        }
    };
    Ok(shared.why_open(cause))
}

/// The length of one share in each later round, so that all rounds together fit in the budget.
fn later_shares(shared: &SharedBounds, distinct: Option<usize>) -> Vec<Duration> {
    let for_distinct =
        if distinct.is_some_and(|letters| letters <= MOST_DISTINCT) { DISTINCT_SHARES } else { 0 };
    let shares = LOCAL_SHARES + CLASSIC_SHARES + GREEDY_SHARES + FLOOD_SHARES + for_distinct;
    let mut left = shared.options.budget.map_or(Duration::MAX, |budget| budget / shares);
    let mut lengths = Vec::new();
    for time in LATER_ROUNDS {
        if !left.is_zero() {
            lengths.push(left.min(time));
            left = left.saturating_sub(time);
        }
    }
    lengths
}

fn later_rounds(
    shared: &SharedBounds,
    shares: &[Duration],
    distinct: Option<usize>,
) -> Result<(), SearchError> {
    let states: usize = shared.problem.operands().iter().map(|operand| operand.states).sum();
    let alphabets: [usize; LOCAL_SHARES as usize] = [2, 3, 4, 6, states];
    for &share in shares {
        if let Some(letters) = distinct.filter(|&letters| letters <= MOST_DISTINCT) {
            try_distinct_letters(shared, letters, DISTINCT_SHARES * share)?;
        }
        try_heuristics(shared, &alphabets, share)?;
    }
    Ok(())
}

/// Searches over `letters` letters, which is room for every distinct letter. So the bounds of that
/// search hold for all alphabets; see [`most_distinct_letters`].
fn try_distinct_letters(shared: &SharedBounds, letters: usize, budget: Duration) -> Result<(), SearchError> {
    let options = Options { engine: None, proofs: None, ..shared.options.within(budget) };
    let mut evaluator = options.evaluator();
    let mut known = Findings::default();
    for (&value, (witness, engine)) in &shared.findings().witnesses {
        known.witnesses.extend(
            with_repeats(witness, letters, &mut evaluator).map(|witness| (value, (witness, *engine))),
        );
    }
    let mut findings = search_one_alphabet(shared, letters, known, &options)?;
    for (&value, (witness, _)) in &mut findings.witnesses {
        if shared.improves(value, witness.operands()) {
            *witness = without_spare_letters(witness.clone(), &mut evaluator);
        }
    }
    shared.adopt(findings);
    Ok(())
}

/// Runs local search for one `share` of time on each of `alphabets`, and the other heuristics.
fn try_heuristics(shared: &SharedBounds, alphabets: &[usize], share: Duration) -> Result<(), SearchError> {
    let upper = shared.findings().refuted.map(|refuted| refuted.upper());
    let is_large = shared.goal.target().or(upper).is_some_and(|wanted| wanted >= LARGE_RESULT);
    // Two letters come first, since a witness with so few is the most welcome, unless they are slow to try.
    let (before, after) = alphabets.split_at(usize::from(!is_large));
    run_local(shared, before, share)?;
    if is_large {
        run_greedy(shared, FLOOD_SHARES * share, |search, upper| search.flood(upper));
        // Where the last gains took that many random letters, the letters that are needed are rare.
        if shared.findings().witnesses.values().any(|(witness, _)| witness.letters() > MANY_LETTERS) {
            run_greedy(shared, 2 * GREEDY_SHARES * share, |search, upper| search.attempt(upper));
        }
    }
    if !is_small(shared.problem) || share >= LATER_ROUNDS[0] {
        run_classic(shared, &shared.options.within(if is_large { CLASSIC_SHARES * share } else { share }));
    }
    run_local(shared, after, share)?;
    run_greedy(shared, GREEDY_SHARES * share, |search, upper| search.attempt(upper));
    Ok(())
}

fn run_local(shared: &SharedBounds, alphabets: &[usize], share: Duration) -> Result<(), SearchError> {
    let options = Options { engine: Some(Engine::Local), ..shared.options.within(share) };
    for &letters in alphabets {
        let Findings { witnesses, bug, .. } =
            search_one_alphabet(shared, letters, Findings::default(), &options)?;
        shared.adopt(Findings { witnesses, bug, ..Findings::default() });
    }
    Ok(())
}

/// Repeats one kind of `attempt` of the greedy search.
fn run_greedy(
    shared: &SharedBounds,
    budget: Duration,
    attempt: fn(&mut GreedySearch, Option<usize>) -> Attempt,
) {
    if !greedy::applies(shared.problem) || !shared.goal.prefers_larger() {
        return;
    }
    let options = shared.options.within(budget);
    run_alone(
        shared,
        &Options { memory: options.memory_within_budget(), ..options },
        |evaluator, rng, task| {
            let mut search = GreedySearch { shared, evaluator, rng, poll: &|work| task.poll(work), spent: 0 };
            loop {
                task.yield_now()?;
                task.poll(ATTEMPT_WORK)?;
                let upper = shared.findings().refuted.map(|refuted| refuted.upper());
                if let Some((operands, value)) = attempt(&mut search, upper)? {
                    shared.submit(&operands, value, Engine::Local)?;
                }
            }
        },
    );
}

/// The findings of the portfolio for the same goal over `letters` letters, from those that are `known`.
/// There are none if the search over all alphabets has ended, or if the engines refuse this one.
fn search_one_alphabet(
    shared: &SharedBounds,
    letters: usize,
    known: Findings,
    options: &Options,
) -> Result<Findings, SearchError> {
    if shared.done.check().is_err() || shared.problem.check_alphabet_size(letters).is_err() {
        return Ok(Findings::default());
    }
    let own = SharedBounds::new(shared.problem, shared.goal, options);
    own.record_counting_bound();
    own.adopt(known);
    match portfolio::run(&own, letters) {
        Ok(_) | Err(SearchError::Refused(_)) => Ok(std::mem::take(&mut own.findings())),
        Err(other) => Err(other),
    }
}

fn run_classic(shared: &SharedBounds, options: &Options) {
    if classic::applies(shared) {
        let memory = options.memory_within_budget();
        run_alone(shared, &Options { memory, ..options.clone() }, |evaluator, rng, task| {
            classic::run(shared, evaluator, rng, task)
        });
    }
}

/// Runs a heuristic on this thread, until the search is settled or the budget of `options` is used up.
fn run_alone(
    shared: &SharedBounds,
    options: &Options,
    heuristic: impl FnOnce(&mut Evaluator, &mut Random, &Task) -> Result<(), GaveUp>,
) {
    if shared.done.check().is_err() {
        return;
    }
    let scheduler = Scheduler::new(1, 1, options.budget);
    let task = scheduler.start(0, shared.done.clone());
    // Each round has another budget, and so other random numbers.
    let seed = options.seed ^ options.budget.map_or(0, |budget| budget.as_micros() as u64);
    let mut evaluator = Evaluator::new(options.memory, shared.done.clone());
    // A limit here only means that no witness was found, and a fault is in the findings.
    let _ = heuristic(&mut evaluator, &mut Random::seed_from_u64(seed), &task);
}
