//! What a proof may assume of the minimal DFA of an operand: its named states, and which are final.

use serde::{Deserialize, Serialize};

use super::argument::Sort;
use super::logic::{Formula, Predicate, Signature, Term, all, any, equal};
use crate::automata::{Class, Side, Special};
use crate::problem::{Condition, Operand, Skeleton};

/// A range of numbers of states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Size {
    Exactly(usize),
    AtLeast(usize),
}

impl Size {
    pub fn least(self) -> usize {
        let (Size::Exactly(least) | Size::AtLeast(least)) = self;
        least
    }

    pub fn contains(self, number: usize) -> bool {
        match self {
            Size::Exactly(only) => number == only,
            Size::AtLeast(least) => number >= least,
        }
    }
}

/// A state that every operand in question has. Named states are different states.
#[derive(Clone, Debug)]
pub struct Named {
    /// The initial state is special too if all states are.
    pub sorts: Vec<Sort>,
    pub special: Option<Special>,
    /// Whether it is final, if that is known.
    pub is_final: Option<bool>,
}

/// The operands of one class, with their side conditions, in a range of sizes.
#[derive(Clone, Debug)]
pub struct Shape {
    /// 0 for the first operand.
    pub index: usize,
    pub class: Class,
    pub conditions: Vec<Condition>,
    pub size: Size,
    /// The first is the initial state.
    pub named: Vec<Named>,
    /// Whether the other states are final, if that is known.
    pub others_final: Option<bool>,
}

impl Shape {
    /// `None` if there is no operand of the least size, or if the larger ones have other named states.
    pub fn new(index: usize, operand: &Operand, size: Size) -> Option<Shape> {
        let states = size.least();
        let skeleton = Skeleton::of(&Operand { states, ..operand.clone() })?;
        if matches!(size, Size::AtLeast(_)) && (states < 2 || skeleton.ordinary == 0) {
            return None;
        }
        let others_final = skeleton.structure.others_final;
        let ordinary = |sort, is_final| Named { sorts: vec![sort], special: None, is_final };
        let mut named = Vec::new();
        if skeleton.ordinary > 0 {
            named.push(ordinary(Sort::Initial, others_final.or(has_empty_word(operand, states))));
        }
        for special in (skeleton.ordinary..states).filter_map(|state| skeleton.special(state)) {
            let sorts = vec![special.into()];
            named.push(Named { sorts, special: Some(special), is_final: Some(special.is_final()) });
        }
        if skeleton.ordinary == 0 {
            named.first_mut()?.sorts.push(Sort::Initial);
        }
        // The quotients by the two letters could be special ones, so they are named only if there are none.
        let after_letters: &[Sort] = match operand.conditions.iter().find(|c| c.needs_two_letters()) {
            Some(Condition::DistinctLetterQuotients) => &[Sort::AfterA, Sort::AfterB],
            Some(Condition::EqualLetterQuotients) => &[Sort::AfterA],
            _ => &[],
        };
        if skeleton.ordinary == states && states > after_letters.len() {
            named.extend(after_letters.iter().map(|&sort| ordinary(sort, others_final)));
        }
        Some(Shape {
            index,
            class: operand.class,
            conditions: operand.conditions.clone(),
            size,
            named,
            others_final,
        })
    }

    /// The number of the named state of this sort.
    pub fn position(&self, sort: Sort) -> Option<usize> {
        self.named.iter().position(|named| named.sorts.contains(&sort))
    }

    pub fn term(&self, index: usize) -> Term {
        Term::Named { operand: self.index, index }
    }

    pub fn state(&self, sort: Sort) -> Option<Term> {
        self.position(sort).map(|index| self.term(index))
    }

    pub fn finals(&self, signature: &mut Signature) -> Predicate {
        signature.unknown("final", self.index, 1)
    }

    /// The language of the first state is included in that of the second.
    pub fn included(&self, signature: &mut Signature) -> Predicate {
        signature.unknown("included", self.index, 2)
    }

    /// The languages of the two states have no word in common.
    pub fn disjoint(&self, signature: &mut Signature) -> Predicate {
        signature.unknown("disjoint", self.index, 2)
    }

    /// The formula "`state` is of this sort".
    pub fn is(&self, sort: Sort, state: impl Into<Term>, signature: &mut Signature) -> Formula {
        let state: Term = state.into();
        let is_final = self.finals(signature).has(state.clone());
        let is_other = all((0..self.named.len()).map(|index| !equal(state.clone(), self.term(index))));
        match sort {
            Sort::Any => Formula::constant(true),
            Sort::NonInitial => !equal(state, self.term(0)),
            Sort::Final => is_final,
            Sort::Other => is_other,
            Sort::OtherFinal => is_other & is_final,
            Sort::OtherNonFinal => is_other & !is_final,
            named => any(self.state(named).map(|term| equal(state, term))),
        }
    }
}

/// Whether every such operand with at least `states` quotients has the empty word, or none has.
fn has_empty_word(operand: &Operand, states: usize) -> Option<bool> {
    let is_within = |class| operand.class.is_within(class);
    // With the empty word, a left ideal is Σ* and a suffix-free language is {ε}.
    let would_be_smaller = (is_within(Class::Ideal(Side::Left)) && states > 1)
        || (is_within(Class::Free(Side::Left)) && states > 2);
    if is_within(Class::Closed(Side::Left)) {
        Some(true)
    } else if would_be_smaller || operand.conditions.contains(&Condition::NoEmptyWord) {
        Some(false)
    } else {
        None
    }
}
