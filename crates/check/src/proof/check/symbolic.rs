//! A construction over the operands of a pattern, as a DFA in WS1S.
//!
//! A state of it is a slice of set variables, one for each part. A part that is a number is a set
//! with one member.

use super::construction::{Construction, Kind, Part, Set, Test};
use super::operands::{Letter, Operands};
use crate::automata::Boolean;
use crate::proof::case::{Case, Slot};
use crate::proof::hints::Cover;
use crate::proof::logic::{Sentence, Var, all, below};

/// The letter for a term that reads none: an initial value, or the test for acceptance.
const NO_LETTER: Letter = Letter { number: usize::MAX, index: None };

#[derive(Clone, Copy)]
pub struct SymbolicDfa<'a> {
    pub family: Operands<'a>,
    pub construction: &'a Construction,
    /// What each state drops. The DFA is right only if [`SymbolicDfa::covers_are_sound`] holds.
    pub covers: &'a [Cover],
    /// The pairs that decide its quotient, if it has one. It is right only if [`super::Quotient::is_decided_by`] holds.
    pub quotient: &'a [Case],
}

impl<'a> SymbolicDfa<'a> {
    pub fn new(family: Operands<'a>, construction: &'a Construction) -> SymbolicDfa<'a> {
        SymbolicDfa { family, construction, covers: &[], quotient: &[] }
    }

    /// The number of variables in a state.
    pub fn width(self) -> usize {
        self.construction.parts.len()
    }

    /// The variable of `slot` in `states`, which is one state, or two in a row. `None` if the
    /// construction has no such part, or the slot is of a second state and there is only one.
    pub fn variable(self, slot: Slot, states: &[Var]) -> Option<Var> {
        let index = self.construction.parts.iter().position(|part| part.slot == slot.unprimed())?;
        states.get(if slot.is_primed() { self.width() + index } else { index }).copied()
    }

    /// Each part holds states of its operand, and as many as its kind allows.
    pub fn is_state(self, state: &[Var]) -> Sentence {
        self.family.logic.call("state", state, |state| {
            all(self.construction.parts.iter().zip(state).map(|(part, &set)| self.is_value_of(part, set)))
        })
    }

    fn is_value_of(self, part: &Part, set: Var) -> Sentence {
        let logic = self.family.logic;
        let has = |q| Sentence::Member(q, set);
        let has_only_states = logic.every(|q| has(q).implies(self.family.is_state(part.operand, q)));
        let has_two = logic.some(|p| has(p) & logic.some(|q| has(q) & below(p, q)));
        let may_be_dropped = self.covers.iter().any(|cover| cover.drop == part.slot);
        match part.kind {
            Kind::Number if !may_be_dropped => has_only_states & (!has_two & logic.some(has)),
            Kind::Number | Kind::Optional => has_only_states & !has_two,
            Kind::Flag => logic.every(|q| has(q).implies(self.family.is_initial(part.operand, q))),
            Kind::Set => has_only_states,
        }
    }

    pub fn is_initial(self, state: &[Var]) -> Sentence {
        self.family
            .logic
            .call("initial", state, |state| self.is_value(state, |part| &part.initial, NO_LETTER, &[]))
    }

    /// `new` is the tuple of the terms `value(part)` in the state `old`, on reading `letter`, less what is covered.
    fn is_value(self, new: &[Var], value: fn(&Part) -> &Set, letter: Letter, old: &[Var]) -> Sentence {
        let is_whole_value = |tuple: &[Var]| {
            let parts = self.construction.parts.iter().zip(tuple);
            all(parts.map(|(part, &set)| self.equals(set, value(part), letter, old)))
        };
        if self.covers.is_empty() {
            return is_whole_value(new);
        }
        self.family.logic.some_sets(self.width(), |whole| is_whole_value(whole) & self.reduces_to(whole, new))
    }

    pub fn accepts(self, state: &[Var]) -> Sentence {
        self.family
            .logic
            .call("accepts", state, |state| self.passes(&self.construction.accepts, NO_LETTER, state))
    }

    /// `from` is a state, and `word` takes it to `to`.
    pub fn leads(self, word: &[Letter], from: &[Var], to: &[Var]) -> Sentence {
        self.family.call("word", word, &[from, to].concat(), |word, both| {
            let (from, to) = both.split_at(self.width());
            match word {
                [] => self.is_state(from) & self.are_equal(from, to),
                // Each new part is defined from the old state, so a letter is a function.
                &[x] => self.is_state(from) & self.is_value(to, |part| &part.next, x, from),
                [head @ .., last] => self.family.logic.some_sets(self.width(), |via| {
                    self.leads(head, from, via) & self.leads(&[*last], via, to)
                }),
            }
        })
    }

    pub fn are_equal(self, first: &[Var], second: &[Var]) -> Sentence {
        let same = |(&a, &b)| self.family.logic.every(|q| Sentence::Member(q, a).iff(Sentence::Member(q, b)));
        all(first.iter().zip(second).map(same))
    }

    /// The set variable is the value that the term `set` has in `state`, on reading `letter`.
    fn equals(self, variable: Var, set: &Set, letter: Letter, state: &[Var]) -> Sentence {
        self.family.logic.every(|q| Sentence::Member(q, variable).iff(self.has(set, q, letter, state)))
    }

    /// q is in the value that the term `set` has in `state`, on reading `letter`.
    fn has(self, set: &Set, q: Var, letter: Letter, state: &[Var]) -> Sentence {
        let (family, logic) = (self.family, self.family.logic);
        family.call("has", &[letter], &[&[q], state].concat(), |word, given| {
            let (letter, q, state) = (word[0], given[0], &given[1..]);
            let has = |set, q| self.has(set, q, letter, state);
            match set {
                Set::Part(slot) => {
                    Sentence::Member(q, self.variable(*slot, state).expect("a term reads its own parts"))
                }
                Set::Empty => Sentence::Constant(false),
                Set::Initial(l) => family.is_initial(*l, q),
                Set::Finals(l) => family.is_final(*l, q),
                Set::RejectingSinks(l) => family.is_sink(*l, false, q),
                Set::Image(l, set) => logic.some(|p| has(set, p) & family.edge(*l, letter, p, q)),
                Set::Preimage(l, set) => logic.some(|r| has(set, r) & family.edge(*l, letter, q, r)),
                Set::Union(a, b) => has(a, q) | has(b, q),
                Set::Complement(l, set) => family.is_state(*l, q) & !has(set, q),
                Set::Entered(k, l) => self.is_entered([*k, *l], q),
                Set::Continued(k, l) => self.is_continued([*k, *l], q),
                Set::Reachable(l, set) => logic.some(|p| has(set, p) & family.reaches(*l, p, q)),
                Set::Reduced(l, set) => {
                    let accepts_all = logic.some(|p| has(set, p) & family.is_sink(*l, true, p));
                    if_else(
                        accepts_all,
                        family.is_sink(*l, true, q),
                        has(set, q) & !family.is_sink(*l, false, q),
                    )
                }
                Set::If(test, a, b) => if_else(self.passes(test, letter, state), has(a, q), has(b, q)),
            }
        })
    }

    /// `test` holds in `state`, on reading `letter`.
    fn passes(self, test: &Test, letter: Letter, state: &[Var]) -> Sentence {
        let logic = self.family.logic;
        let has = |set, q| self.has(set, q, letter, state);
        match test {
            Test::Meet(a, b) => logic.some(|q| has(a, q) & has(b, q)),
            Test::Empty(set) => !logic.some(|q| has(set, q)),
            Test::Not(test) => !self.passes(test, letter, state),
            Test::Both(rule, a, b) => {
                let a = self.passes(a, letter, state);
                let b = self.passes(b, letter, state);
                match rule {
                    Boolean::Union => a | b,
                    Boolean::Intersection => a & b,
                    Boolean::Difference => a & !b,
                    Boolean::SymmetricDifference => !a.iff(b),
                }
            }
        }
    }
}

fn if_else(test: Sentence, yes: Sentence, no: Sentence) -> Sentence {
    (test.clone() & yes) | (!test & no)
}
