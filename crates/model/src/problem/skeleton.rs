//! What is known of an operand before any search: its special quotients, and their numbers.
//!
//! The class and the side conditions each name some. ε brings ∅ with it, and Σ⁺ brings Σ*.
//!
//! The special states take the last numbers. The initial state is 0; it is special only when all
//! states are, because a special quotient has none but special quotients.

use std::collections::BTreeSet;

use super::{Condition, Operand};
use crate::automata::{Arrows, Class, Dfa, Relation, Special, Structure};

#[derive(Clone, Debug)]
pub struct Skeleton {
    pub class: Class,
    pub structure: Structure,
    pub states: usize,
    /// The states `0..ordinary` are not special.
    pub ordinary: usize,
    specials: Vec<Special>,
    /// Whether the ordinary states are final, where the class decides it.
    ordinary_final: Option<bool>,
    /// Whether no state is the quotient ∅.
    lacks_empty: bool,
}

impl Skeleton {
    /// `None` if no operand of that class and size has its special quotients.
    pub fn of(operand: &Operand) -> Option<Skeleton> {
        let structure = operand.class.structure();
        let (special, ordinary_final) = match operand.states {
            // Σ* is the only non-empty language with one quotient, and the class may lack it.
            1 if structure.special != Some(Special::EmptyWord) => (Some(Special::SigmaStar), None),
            _ => (structure.special, structure.others_final),
        };
        let asked = operand.conditions.iter().filter_map(|condition| match condition {
            Condition::Quotient(special) => Some(*special),
            _ => None,
        });
        let specials: BTreeSet<Special> = asked.chain(special).flat_map(|s| [s, s.next()]).collect();
        // Where the class allows one final (or non-final) quotient only, a second cannot be asked for.
        let second = |s: &Special| Some(*s) != special && Some(!s.is_final()) == ordinary_final;
        let possible = match structure.arrows {
            Arrows::Anywhere | Arrows::Rise => true,
            Arrows::AvoidStart => operand.states > 1,
            Arrows::RiseStrictly => !specials.contains(&Special::SigmaStar),
            Arrows::Permute => operand.states == 1 || specials.is_empty(),
        };
        if !possible || specials.iter().any(second) {
            return None;
        }
        // Every quotient of a left ideal includes the ideal, and permutations lead from any state to any other.
        let lacks_empty = structure.relation == (Relation::Order { finals_rise: true })
            || structure.arrows == Arrows::Permute
            || operand.conditions.contains(&Condition::NoEmptyQuotient);
        Some(Skeleton {
            class: operand.class,
            structure,
            states: operand.states,
            ordinary: operand.states.checked_sub(specials.len())?,
            specials: specials.into_iter().collect(),
            ordinary_final,
            lacks_empty,
        })
    }

    pub fn special(&self, state: usize) -> Option<Special> {
        state.checked_sub(self.ordinary).map(|i| self.specials[i])
    }

    pub fn state_of(&self, special: Special) -> Option<usize> {
        self.specials.iter().position(|&s| s == special).map(|i| self.ordinary + i)
    }

    /// Where every letter takes `state`, if that is known.
    pub fn fixed_next(&self, state: usize) -> Option<usize> {
        self.state_of(self.special(state)?.next())
    }

    /// Whether `state` is final, if that is known.
    pub fn fixed_final(&self, state: usize) -> Option<bool> {
        self.special(state).map(Special::is_final).or(self.ordinary_final)
    }

    /// Whether `state` accepts some word, if that is known. In a minimal DFA all states but ∅ do.
    pub fn is_live(&self, state: usize) -> Option<bool> {
        match self.state_of(Special::Empty) {
            Some(empty) => Some(state != empty),
            None if self.lacks_empty || self.fixed_final(state) == Some(true) => Some(true),
            None => None,
        }
    }

    /// Whether the class orders the states with the initial state least, and letters keep that
    /// order: by inclusion of their languages for ideals, by the reverse for closed languages.
    pub fn is_ordered(&self) -> bool {
        matches!(self.structure.relation, Relation::Order { .. })
    }

    /// In an ordered class, whether it is the final states that are closed upwards.
    pub fn finals_rise(&self) -> bool {
        self.structure.relation == Relation::Order { finals_rise: true }
    }

    /// Whether the states can be numbered so that no transition goes down.
    pub fn is_acyclic(&self) -> bool {
        matches!(self.structure.arrows, Arrows::Rise | Arrows::RiseStrictly)
    }

    /// Whether a transition may go from the ordinary state `from` to `to`, however the ordinary states
    /// are numbered.
    pub fn allows(&self, from: usize, to: usize) -> bool {
        match self.structure.arrows {
            Arrows::Anywhere | Arrows::Permute => true,
            Arrows::AvoidStart => to != 0,
            Arrows::Rise => to != 0 || from == 0,
            Arrows::RiseStrictly => to != 0 && to != from,
        }
    }

    /// In an ordered class, the special state that lies above all others.
    pub fn top(&self) -> Option<usize> {
        self.state_of(if self.finals_rise() { Special::SigmaStar } else { Special::Empty })
    }

    /// A DFA with what is known filled in, and loops and non-final states for the rest.
    pub fn blank(&self, letters: usize) -> Dfa {
        let next = |q, _| self.fixed_next(q).unwrap_or(q);
        Dfa::from_fn(self.states, letters, next, |q| self.fixed_final(q) == Some(true))
    }
}
