//! The lower bound on the letters that reach a target, from a clique of conflicts in each case.

use std::cell::Cell;

use super::bound::CountingBound;
use super::cases::cases_below;
use super::{Effort, clique, from_constants, infer};
use crate::encoding::cases::{Case, Cases};
use crate::encoding::count::Count;
use crate::encoding::demands::Demanded;
use crate::encoding::{EncodeError, Profile, Version};
use crate::problem::Problem;
use crate::rewrite::{self, Rewrite};
use crate::solver::Poll;
use crate::support::limits::{Limit, Limits};

/// The work for all cases together, in rough nanoseconds: a fixed part, and a part for each state of the result.
const BUDGET: u64 = 250_000_000;
const BUDGET_PER_STATE: u64 = 400_000;
/// No bound is looked for with a larger target, or with more cases that can reach it.
const MOST_STATES: usize = 1 << 16;
const MOST_CASES: usize = 16;
const LISTING_STEPS: usize = 1 << 23;

/// "No witness with fewer letters reaches the target", and the cases that show it.
#[derive(Clone, Debug, Default)]
pub struct LetterBound {
    rewrites: Vec<Rewrite>,
    /// The cases that counting leaves. Each has a clique of demands.
    cases: Vec<Case>,
}

/// The case with these final states, with as many conflicting demands as are found, up to `enough`.
fn case_with_clique(
    problem: &Problem,
    finals: Option<Vec<Profile>>,
    target: usize,
    enough: usize,
    limits: &Limits,
    poll: Poll,
) -> Result<Case, EncodeError> {
    let mut cases = Cases::new(problem, Version::NEWEST, limits)?;
    let described = cases.describe(finals.as_deref())?;
    // The inferred invariant ties states to the class's relation, which matters here even if it counts no less.
    let plain = from_constants(&described.tables, &described.nfa);
    let inferred = infer(&cases.circuit, &described.tables, &described.nfa, Effort::Full, &mut 0);
    let [of_plain, of_inferred] = [&plain, &inferred].map(|own| cases.count(&described, own, LISTING_STEPS));
    let invariant = if of_inferred? <= of_plain? { inferred } else { plain };
    let circuit = &mut cases.circuit;
    let automata = Demanded::all(circuit, &described, &invariant, target)?;
    Cases::constrain(circuit, &described.tables)?;
    Ok(Case { finals, invariant, demands: clique::largest(circuit, automata, enough, poll) })
}

impl LetterBound {
    /// Only a target at the bound by counting makes single states demands, so any other gets the bound 0.
    /// It fails only if `poll` does.
    pub fn of(
        problem: &Problem,
        target: usize,
        counted: &CountingBound,
        limits: &Limits,
        poll: Poll,
    ) -> Result<LetterBound, Limit> {
        let left = Cell::new(BUDGET + BUDGET_PER_STATE * target.min(MOST_STATES) as u64);
        let outer_limit = Cell::new(None);
        let within_budget = |work| {
            poll(work).inspect_err(|limit| outer_limit.set(Some(limit.clone())))?;
            left.set(left.get().saturating_sub(work));
            if left.get() > 0 { Ok(()) } else { Err(Limit::Budget) }
        };
        let bound = LetterBound::find(problem, target, counted, limits, &within_budget);
        limits.stop.check()?;
        outer_limit.take().map_or(Ok(bound.unwrap_or_default()), Err)
    }

    fn find(
        problem: &Problem,
        target: usize,
        counted: &CountingBound,
        limits: &Limits,
        poll: Poll,
    ) -> Result<LetterBound, EncodeError> {
        let described = counted.described()?;
        let reaching = described.counts.reaching(target);
        if problem.is_unrestricted() || target > MOST_STATES || described.counts.largest() != target as u128 {
            return Ok(LetterBound::default());
        }
        let problem = &rewrite::replay(problem, &described.rewrites).ok_or(EncodeError::FalseRewrite)?;
        let is_one_for_all =
            reaching.len() > MOST_CASES || Cases::new(problem, Version::NEWEST, limits)?.gains_by_numbering();
        let finals = if is_one_for_all { vec![None] } else { reaching.into_iter().map(Some).collect() };
        let mut bound = LetterBound { rewrites: described.rewrites.clone(), cases: Vec::new() };
        for finals in finals {
            let enough = if bound.cases.is_empty() { usize::MAX } else { bound.letters() };
            bound.cases.push(case_with_clique(problem, finals, target, enough, limits, poll)?);
            if bound.letters() < 2 {
                return Ok(LetterBound::default());
            }
        }
        Ok(bound)
    }

    /// No witness has fewer letters.
    pub fn letters(&self) -> usize {
        self.cases.iter().map(|case| case.demands.len()).min().unwrap_or(0)
    }

    /// The whole argument that `letters` letters, fewer than the bound, do not reach the target.
    pub fn count(
        &self,
        problem: &Problem,
        letters: usize,
        target: usize,
        limits: &Limits,
    ) -> Result<Count, EncodeError> {
        let rewritten = rewrite::replay(problem, &self.rewrites).ok_or(EncodeError::FalseRewrite)?;
        let is_left = |profiles: &[Profile]| !self.cases.iter().any(|case| case.covers(profiles));
        let mut cases = cases_below(&rewritten, target, is_left, &limits.stop)?;
        for case in &self.cases {
            cases.push(Case { demands: case.demands[..=letters].to_vec(), ..case.clone() });
        }
        let count = Count::Cases(cases);
        Ok(match self.rewrites.is_empty() {
            true => count,
            false => Count::Rewritten { rewrites: self.rewrites.clone(), count: Box::new(count) },
        })
    }
}
