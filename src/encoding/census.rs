//! Counting the construction's states: an upper bound on κ that needs no search.
//!
//! The count depends on which states are final, and up to renumbering that is a profile: whether
//! the initial state is, and how many other ordinary states are. Each profile is counted with its
//! final states as constants. A profile that counts below a target has no witness for it.

use super::EncodeError;
use super::circuit::Circuit;
use super::describe::describe;
use super::machine::MAX_NODES;
use super::operand::Table;
use super::space::Space;
use crate::automata::Dfa;
use crate::problem::{Condition, Operand, Problem, Skeleton};
use crate::support::limits::{Bytes, Stop};

/// With more combinations of profiles than this, all are counted at once, less sharply.
const MAX_CASES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Profile {
    pub initial: bool,
    /// The number of final states that are neither initial nor special.
    pub others: usize,
}

impl Profile {
    /// The profile of a DFA that is numbered as `skeleton` says.
    pub fn of(dfa: &Dfa, skeleton: &Skeleton) -> Profile {
        Profile {
            initial: dfa.is_final(0),
            others: (1..skeleton.ordinary).filter(|&q| dfa.is_final(q)).count(),
        }
    }

    /// The profiles that the class and the side conditions allow.
    pub fn all(operand: &Operand, skeleton: &Skeleton) -> Vec<Profile> {
        let n = skeleton.states;
        let movable = skeleton.ordinary.saturating_sub(1);
        let special_finals =
            (skeleton.ordinary.max(1)..n).filter(|&q| skeleton.fixed_final(q) == Some(true)).count();
        let allowed = |profile: &Profile| {
            let other_finals = profile.others + special_finals;
            let finals = other_finals + usize::from(profile.initial);
            let by_skeleton = skeleton.fixed_final(0).is_none_or(|is| is == profile.initial)
                && (movable == 0
                    || skeleton
                        .fixed_final(1)
                        .is_none_or(|are| profile.others == usize::from(are) * movable));
            // With two states or more, some are final and some not, and the least is on the low side.
            let mixed = finals < n && !(skeleton.is_ordered() && profile.initial == skeleton.finals_rise());
            let by_conditions = operand.conditions.iter().all(|condition| match *condition {
                Condition::Finals(count) => finals == count,
                Condition::OtherFinals(count) => other_finals == count,
                Condition::NoEmptyWord => !profile.initial,
                _ => true,
            });
            finals > 0 && (n == 1 || mixed) && by_skeleton && by_conditions
        };
        let every = (0..=movable).flat_map(|others| [false, true].map(|initial| Profile { initial, others }));
        every.filter(allowed).collect()
    }
}

/// The count for each combination of profiles, one profile for each operand.
#[derive(Clone, Debug)]
pub struct Census {
    cases: Vec<(Vec<Profile>, u128)>,
}

impl Census {
    pub fn of(problem: &Problem, stop: &Stop) -> Result<Census, EncodeError> {
        if let Some(large) = problem.operands().iter().find(|operand| operand.states > MAX_NODES) {
            return Err(EncodeError::TooManyNodes(large.states));
        }
        let Some(skeletons) = problem.operands().iter().map(Skeleton::of).collect::<Option<Vec<_>>>() else {
            return Ok(Census { cases: Vec::new() });
        };
        let mut combinations = vec![Vec::new()];
        for (operand, skeleton) in problem.operands().iter().zip(&skeletons) {
            let profiles = Profile::all(operand, skeleton);
            combinations = combinations
                .iter()
                .flat_map(|c| profiles.iter().map(move |&p| [&c[..], &[p]].concat()))
                .collect();
        }
        let count = |profiles: Option<&[Profile]>| -> Result<u128, EncodeError> {
            // No constant depends on the letter, so one letter counts for every alphabet.
            let mut circuit = Circuit::new(Bytes::DEFAULT_LIMIT, stop.clone());
            let table = |(i, skeleton)| {
                Table::for_counting(&mut circuit, skeleton, profiles.map(|p: &[Profile]| p[i]))
            };
            let tables: Vec<Table> = skeletons.iter().enumerate().map(table).collect();
            Ok(Space::of(&describe(&mut circuit, problem.operation().expression(), &tables)?)?.size())
        };
        let shared = if combinations.len() > MAX_CASES { Some(count(None)?) } else { None };
        let case = |profiles: Vec<Profile>| {
            let size = shared.map_or_else(|| count(Some(&profiles)), Ok)?;
            Ok((profiles, size))
        };
        Ok(Census { cases: combinations.into_iter().map(case).collect::<Result<_, EncodeError>>()? })
    }

    /// No result has more quotients than this, over any alphabet. 0 means that there is no operand.
    pub fn bound(&self) -> u128 {
        self.cases.iter().map(|(_, size)| *size).max().unwrap_or(0)
    }

    /// The profiles with which operand `index` could be part of a witness for `target`.
    pub fn profiles(&self, index: usize, target: usize) -> Vec<Profile> {
        let reaching = self.cases.iter().filter(|(_, size)| *size >= target as u128);
        let mut profiles: Vec<Profile> = reaching.map(|(profiles, _)| profiles[index]).collect();
        profiles.sort();
        profiles.dedup();
        profiles
    }
}
