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

    /// Whether the class is free and the profile needs ε and another word, which would lie above ε.
    pub fn is_impossible(self, skeleton: &Skeleton) -> bool {
        matches!(skeleton.structure.relation, Relation::Apart(_)) && self.initial && skeleton.states > 2
    }

    /// The profiles that the class and the side conditions allow.
    pub fn all(operand: &Operand, skeleton: &Skeleton) -> Vec<Profile> {
        let mut profiles = Vec::new();
        for others in 0..skeleton.ordinary.max(1) {
            for initial in [false, true] {
                let profile = Profile { initial, others };
                if profile.fits(skeleton) && operand.conditions.iter().all(|&c| profile.meets(c, skeleton)) {
                    profiles.push(profile);
                }
            }
        }
        profiles
    }

    /// The number of final states besides the initial one, the special ones included.
    fn other_finals(self, skeleton: &Skeleton) -> usize {
        let specials = skeleton.ordinary.max(1)..skeleton.states;
        self.others + specials.filter(|&q| skeleton.fixed_final(q) == Some(true)).count()
    }

    fn finals(self, skeleton: &Skeleton) -> usize {
        self.other_finals(skeleton) + usize::from(self.initial)
    }

    /// Whether the minimal DFA of a non-empty language with this skeleton may have it.
    fn fits(self, skeleton: &Skeleton) -> bool {
        let finals = self.finals(skeleton);
        if finals == 0 || skeleton.fixed_final(0) == Some(!self.initial) {
            return false;
        }
        // A class that decides one ordinary state decides them all alike.
        if skeleton.ordinary > 1
            && let Some(are_final) = skeleton.fixed_final(1)
            && self.others != if are_final { skeleton.ordinary - 1 } else { 0 }
        {
            return false;
        }
        // With two states or more, some are final and some are not. The initial state is the least
        // of an order, so it is not among those that are closed upwards.
        let initial_is_high = skeleton.is_ordered() && self.initial == skeleton.finals_rise();
        skeleton.states == 1 || (finals < skeleton.states && !initial_is_high)
    }

    /// A condition that does not speak of final states is always met.
    fn meets(self, condition: Condition, skeleton: &Skeleton) -> bool {
        match condition {
            Condition::Finals(count) => self.finals(skeleton) == count,
            Condition::OtherFinals(count) => self.other_finals(skeleton) == count,
            Condition::NoEmptyWord => !self.initial,
            _ => true,
        }
    }
}
