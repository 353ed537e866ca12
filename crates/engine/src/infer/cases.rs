//! Counts the states of one expression's subset construction, for each combination of profiles.

use std::cmp::Reverse;

use super::constants::complete;
use super::{Effort, from_constants, infer};
use crate::encoding::cases::{Case, Cases};
use crate::encoding::invariant::Invariant;
use crate::encoding::space::StateSpace;
use crate::encoding::{EncodeError, Profile, Version};
use crate::problem::Problem;
use crate::support::limits::{Limits, Stop};

/// With more combinations of profiles than this, all are counted at once, less sharply.
const MAX_CASES: usize = 1024;
/// The steps of inference that one expression may take, about two seconds' worth.
const BUDGET: usize = 60_000_000;
/// The nanoseconds for a step of inference, and for describing a case.
const STEP_WORK: usize = 60;
const CASE_WORK: usize = 100_000;
/// The steps allowed for listing the states of one case.
const LISTING_STEPS: usize = 1 << 23;

/// The counts that matter to a caller. One at or below `low` need not be lowered, and one at or
/// above `high` is of no use.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub low: u128,
    pub high: u128,
}

impl Window {
    pub const ALL: Window = Window { low: 0, high: u128::MAX };
}

/// The cases of a problem, with the steps of inference that they have taken.
struct Counter<'a> {
    cases: Cases<'a>,
    /// Whether an operator is applied to the result of another.
    is_compound: bool,
    spent: usize,
}

impl<'a> Counter<'a> {
    fn new(problem: &'a Problem, stop: &Stop) -> Result<Counter<'a>, EncodeError> {
        let limits = Limits { stop: stop.clone(), ..Limits::default() };
        let is_compound =
            problem.operation().expression().arguments().any(|argument| argument.operator().is_some());
        Ok(Counter { cases: Cases::new(problem, Version::NEWEST, &limits)?, is_compound, spent: 0 })
    }

    /// The count by the constant edges alone, with no twins merged.
    fn rough_count(&mut self, finals: Option<&[Profile]>) -> Result<u128, EncodeError> {
        let nfa = complete(&self.cases.describe(finals)?.nfa);
        Ok(StateSpace::of(&nfa, self.cases.circuit.stop())?.size())
    }

    /// The least count that is found, or the first below `enough`, and the invariant that gives it.
    fn sharp_count(
        &mut self,
        finals: Option<&[Profile]>,
        enough: u128,
    ) -> Result<(u128, Invariant), EncodeError> {
        let case = self.cases.describe(finals)?;
        let completed = complete(&case.nfa);
        let space = StateSpace::of(&completed, self.cases.circuit.stop())?;
        let plain = space.quotients(&completed, &mut self.cases.circuit);
        let mut least = (plain, None);
        for effort in [Effort::Specials, Effort::Full] {
            if least.0 < enough {
                break;
            }
            // Whole sets are rare in a single operation, so the cheap step would seldom spare the other.
            if effort == Effort::Specials && !self.is_compound {
                continue;
            }
            let invariant = infer(&self.cases.circuit, &case.tables, &case.nfa, effort, &mut self.spent);
            let count = self.cases.count(&case, &invariant, LISTING_STEPS)?;
            if count < least.0 {
                least = (count, Some(invariant));
            }
        }
        Ok((least.0, least.1.unwrap_or_else(|| from_constants(&case.tables, &case.nfa))))
    }

    /// The case with these final states, if it counts below `target`.
    fn case_below(
        &mut self,
        finals: Option<Vec<Profile>>,
        target: u128,
    ) -> Result<Option<Case>, EncodeError> {
        let (count, invariant) = self.sharp_count(finals.as_deref(), target)?;
        Ok((count < target).then_some(Case::counted(finals, invariant)))
    }
}

/// The most quotients of the result for each combination of profiles, over any alphabet.
#[derive(Clone, Debug)]
pub struct ProfileCounts {
    counts: Vec<(Vec<Profile>, u128)>,
    /// A rough, repeatable count of the nanoseconds that they took.
    pub work: u64,
}

impl ProfileCounts {
    /// The counts are true whatever the window, which only saves work.
    pub fn of(problem: &Problem, window: Window, stop: &Stop) -> Result<ProfileCounts, EncodeError> {
        let mut counter = Counter::new(problem, stop)?;
        let combinations = counter.cases.combinations().to_vec();
        let at_once = combinations.len() > MAX_CASES;
        let mut shared = u128::MAX;
        if !combinations.is_empty() && (at_once || counter.cases.gains_by_numbering()) {
            shared = counter.sharp_count(None, window.low + 1)?.0;
        }
        let mut counts = Vec::new();
        for profiles in combinations {
            let is_settled = at_once || shared <= window.low;
            let own = if is_settled { shared } else { counter.rough_count(Some(&profiles))? };
            counts.push((profiles, own.min(shared)));
        }
        // Only the largest count bounds κ, so the cases are sharpened from the top until one stays there.
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let mut largest = window.low;
        for (profiles, count) in &mut counts {
            if at_once || *count <= largest || largest >= window.high || counter.spent > BUDGET {
                break;
            }
            *count = counter.sharp_count(Some(profiles), largest + 1)?.0.min(*count);
            largest = largest.max(*count);
        }
        let work = (counter.spent * STEP_WORK + counts.len() * CASE_WORK) as u64;
        Ok(ProfileCounts { counts, work })
    }

    /// Whether `problem`, another form of the one that was counted, counts less than `high` in the
    /// case that was the largest. If not, its other cases need no counting.
    pub fn may_improve(&self, problem: &Problem, high: u128, stop: &Stop) -> Result<bool, EncodeError> {
        let Some((profiles, _)) = self.counts.iter().rev().max_by_key(|&&(_, count)| count) else {
            return Ok(false);
        };
        Ok(Counter::new(problem, stop)?.sharp_count(Some(profiles), high)?.0 < high)
    }

    pub fn largest(&self) -> u128 {
        self.counts.iter().map(|&(_, count)| count).max().unwrap_or(0)
    }

    /// The combinations of profiles that could be those of a witness for `target`.
    pub fn reaching(&self, target: usize) -> Vec<Vec<Profile>> {
        let reaching = self.counts.iter().filter(|&&(_, count)| count >= target.max(1) as u128);
        reaching.map(|(profiles, _)| profiles.clone()).collect()
    }

    /// The profiles with which operand `index` could be part of a witness for `target`.
    pub fn profiles(&self, index: usize, target: usize) -> Vec<Profile> {
        let reaching = self.counts.iter().filter(|&&(_, count)| count >= target.max(1) as u128);
        let mut profiles: Vec<Profile> = reaching.map(|(profiles, _)| profiles[index]).collect();
        profiles.sort();
        profiles.dedup();
        profiles
    }
}

/// Cases that bring the combinations of profiles that are `wanted` below `target`, as far as any do.
pub fn cases_below(
    problem: &Problem,
    target: usize,
    wanted: impl Fn(&[Profile]) -> bool,
    stop: &Stop,
) -> Result<Vec<Case>, EncodeError> {
    let mut counter = Counter::new(problem, stop)?;
    let target = target.max(1) as u128;
    let mut combinations = counter.cases.combinations().to_vec();
    combinations.retain(|profiles| wanted(profiles));
    if combinations.is_empty() {
        return Ok(Vec::new());
    }
    match counter.case_below(None, target) {
        Ok(Some(one_for_all)) => return Ok(vec![one_for_all]),
        Err(limit @ EncodeError::Limit(_)) => return Err(limit),
        Ok(None) | Err(_) => {}
    }
    let mut cases = Vec::new();
    for profiles in combinations {
        cases.extend(counter.case_below(Some(profiles), target)?);
    }
    Ok(cases)
}
