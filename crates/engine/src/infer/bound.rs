//! Finds the bound by counting: for each case, an invariant that leaves as few states as it can.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::{from_constants, infer};
use crate::encoding::counting::{Case, Cases};
use crate::encoding::invariant::Invariant;
use crate::encoding::space::StateSpace;
use crate::encoding::{EncodeError, Profile, Version};
use crate::problem::Problem;
use crate::support::limits::{Limits, Stop};

/// With more combinations of profiles than this, all are counted at once, less sharply.
const MAX_CASES: usize = 1024;
/// The steps of inference that one bound may take, about two seconds' worth.
const BUDGET: usize = 60_000_000;
/// The steps allowed for listing the states that an inferred invariant leaves.
const LISTING_STEPS: usize = 1 << 23;
/// The most bounds that a cache keeps.
const CACHED: usize = 512;

/// The cases of a problem, with the steps of inference that they have taken.
struct Counter<'a> {
    cases: Cases<'a>,
    spent: usize,
}

impl<'a> Counter<'a> {
    fn new(problem: &'a Problem, stop: &Stop) -> Result<Counter<'a>, EncodeError> {
        let limits = Limits { stop: stop.clone(), ..Limits::default() };
        Ok(Counter { cases: Cases::new(problem, Version::NEWEST, &limits)?, spent: 0 })
    }

    /// The count by the constant edges alone, with no twins merged.
    fn rough_count(&mut self, finals: Option<&[Profile]>) -> Result<u128, EncodeError> {
        let nfa = super::constants::complete(&self.cases.describe(finals)?.nfa);
        Ok(StateSpace::of(&nfa, self.cases.circuit.stop())?.size())
    }

    /// The least count that is found, or the first below `enough`, and the invariant that gives it.
    fn sharp_count(
        &mut self,
        finals: Option<&[Profile]>,
        enough: u128,
    ) -> Result<(u128, Invariant), EncodeError> {
        let case = self.cases.describe(finals)?;
        let completed = super::constants::complete(&case.nfa);
        let space = StateSpace::of(&completed, self.cases.circuit.stop())?;
        let plain = space.quotients(&completed, &mut self.cases.circuit);
        if plain >= enough {
            let invariant = infer(&self.cases.circuit, &case.tables, &case.nfa, &mut self.spent);
            let count = self.cases.count(&case, &invariant, LISTING_STEPS)?;
            if count < plain {
                return Ok((count, invariant));
            }
        }
        Ok((plain, from_constants(&case.tables, &case.nfa)))
    }

    /// The case with these final states, if it counts below `target`.
    fn case_below(
        &mut self,
        finals: Option<Vec<Profile>>,
        target: u128,
    ) -> Result<Option<Case>, EncodeError> {
        let (count, invariant) = self.sharp_count(finals.as_deref(), target)?;
        Ok((count < target).then_some(Case { finals, invariant }))
    }
}

/// The most quotients of the result for each combination of profiles, over any alphabet.
#[derive(Clone, Debug)]
pub struct CountingBound {
    counts: Vec<(Vec<Profile>, u128)>,
}

impl CountingBound {
    pub fn of(problem: &Problem, stop: &Stop) -> Result<CountingBound, EncodeError> {
        let mut counter = Counter::new(problem, stop)?;
        let combinations = counter.cases.combinations().to_vec();
        let at_once = combinations.len() > MAX_CASES;
        let mut shared = u128::MAX;
        if !combinations.is_empty() && (at_once || counter.cases.gains_by_numbering()) {
            shared = counter.sharp_count(None, 0)?.0;
        }
        let mut counts = Vec::new();
        for profiles in combinations {
            let own = if at_once { shared } else { counter.rough_count(Some(&profiles))? };
            counts.push((profiles, own.min(shared)));
        }
        // Only the largest count bounds κ, so the cases are sharpened from the top until one stays there.
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let mut largest = 0;
        for (profiles, count) in &mut counts {
            if at_once || *count <= largest || counter.spent > BUDGET {
                break;
            }
            *count = counter.sharp_count(Some(profiles), largest + 1)?.0.min(*count);
            largest = largest.max(*count);
        }
        Ok(CountingBound { counts })
    }

    /// No result has more quotients than this, over any alphabet. 0 means that there is no operand.
    pub fn bound(&self) -> u128 {
        self.counts.iter().map(|&(_, count)| count).max().unwrap_or(0)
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

/// The bounds that were found so far, shared by its clones. One query asks for the same one many times.
#[derive(Clone, Debug, Default)]
pub struct BoundCache(Arc<Mutex<HashMap<Problem, Arc<CountingBound>>>>);

impl BoundCache {
    pub fn get(&self, problem: &Problem, stop: &Stop) -> Result<Arc<CountingBound>, EncodeError> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(bound) = lock().get(problem) {
            return Ok(Arc::clone(bound));
        }
        let bound = Arc::new(CountingBound::of(problem, stop)?);
        let mut known = lock();
        if known.len() >= CACHED {
            known.clear();
        }
        known.insert(problem.clone(), Arc::clone(&bound));
        Ok(bound)
    }
}
