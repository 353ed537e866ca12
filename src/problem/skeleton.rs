//! What is known of an operand before any search: its special quotients, and their numbers.
//!
//! - An ideal that grows to the right has Σ* as its only final quotient, and the complement of
//!   one has ∅ as its only other.
//! - A prefix-free language has ε as its only final quotient. Factor-free and subword-free
//!   languages are prefix-free.
//! - A suffix-free language has ∅: otherwise some word would lead from two states of a run on
//!   a, aa, aaa, … that coincide to a final state, and a word of it would be a suffix of another.
//! - ε brings ∅ with it, and Σ⁺ brings Σ*.
//!
//! The special states take the last numbers. The initial state is 0; it is special only when all
//! states are, because a special quotient has none but special quotients.

use std::collections::BTreeSet;

use super::{Condition, Operand, Special};
use crate::automata::{Class, Dfa};

#[derive(Clone, Debug)]
pub struct Skeleton {
    pub class: Class,
    pub states: usize,
    /// The states `0..ordinary` are not special.
    pub ordinary: usize,
    specials: Vec<Special>,
    /// Whether the ordinary states are final, where the class decides it.
    ordinary_final: Option<bool>,
}

impl Skeleton {
    /// `None` if the operand has too few states for its special quotients.
    pub fn of(operand: &Operand) -> Option<Skeleton> {
        let (special, ordinary_final) = match operand.class {
            // Σ* is the only non-empty language with one quotient.
            _ if operand.states == 1 && !matches!(operand.class, Class::Free(_)) => {
                (Some(Special::SigmaStar), None)
            }
            Class::Ideal(side) if side.grows_right() => (Some(Special::SigmaStar), Some(false)),
            Class::Closed(side) if side.grows_right() => (Some(Special::Empty), Some(true)),
            Class::Free(side) if side.grows_right() => (Some(Special::EmptyWord), Some(false)),
            Class::Free(_) => (Some(Special::Empty), None),
            _ => (None, None),
        };
        let asked = operand.conditions.iter().filter_map(|condition| match condition {
            Condition::Quotient(special) => Some(*special),
            _ => None,
        });
        let specials: BTreeSet<Special> = asked.chain(special).flat_map(|s| [s, s.next()]).collect();
        // Where the class allows one final (or non-final) quotient only, a second cannot be asked for.
        let second = |s: &Special| Some(*s) != special && Some(!s.is_final()) == ordinary_final;
        if specials.iter().any(second) {
            return None;
        }
        Some(Skeleton {
            class: operand.class,
            states: operand.states,
            ordinary: operand.states.checked_sub(specials.len())?,
            specials: specials.into_iter().collect(),
            ordinary_final,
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

    /// Whether the class orders the states with the initial state least, and letters keep that
    /// order: by inclusion of their languages for ideals, by the reverse for closed languages.
    pub fn is_ordered(&self) -> bool {
        matches!(self.class, Class::Ideal(side) | Class::Closed(side) if side.grows_left())
    }

    /// In an ordered class, whether it is the final states that are closed upwards.
    pub fn finals_rise(&self) -> bool {
        matches!(self.class, Class::Ideal(_))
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
