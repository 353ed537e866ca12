//! Which states of an operand are final, up to renumbering.

use serde::{Deserialize, Serialize};

use crate::automata::{Dfa, Relation};
use crate::problem::{Condition, Operand, Skeleton};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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

    /// Whether it is that of a language with ε and another word, where one would lie above the other.
    /// Version 1 of the encoding left these to the solver.
    pub fn is_absurd(self, skeleton: &Skeleton) -> bool {
        matches!(skeleton.structure.relation, Relation::Apart(_)) && self.initial && skeleton.states > 2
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
