//! The cases of hints in WS1S. `states` is one state, or two in a row.
//!
//! Soundness needs only that [`SymbolicDfa::is_in`] holds of states alone. A mistake in an atom would make
//! a printed proof misleading, but no statement false.

use super::construction::Construction;
use super::operands::{Operands, point};
use super::symbolic::SymbolicDfa;
use crate::proof::case::{Atom, Case, Number, Slot, Subject};
use crate::proof::logic::{Point, Sentence, Var, all, any, at_most, below, equal};

impl Operands<'_> {
    /// One of the cases holds with the number p for `p`, and q for `p'`.
    pub(super) fn relates(self, cases: &[Case], p: Var, q: Var) -> Sentence {
        let logic = self.logic;
        let construction = Construction::operand(0);
        let number = SymbolicDfa::new(self, &construction);
        logic.call("relates", &[p, q], |v| {
            // A case speaks of set variables, so it is given {p} and {q}.
            logic.some_sets(2, |pair| {
                self.is_singleton(pair[0], v[0])
                    & self.is_singleton(pair[1], v[1])
                    & any(cases.iter().map(|case| number.meets(case, pair)))
            })
        })
    }

    /// set = {member}
    pub(super) fn is_singleton(self, set: Var, member: Var) -> Sentence {
        self.logic.every(|q| Sentence::Member(q, set).iff(equal(q, member)))
    }
}

impl SymbolicDfa<'_> {
    /// `state` is a state, and meets one of the cases of `set`.
    pub fn is_in(self, set: &[Case], state: &[Var]) -> Sentence {
        self.family.logic.call("among", state, |state| {
            any(set.iter().map(|case| self.is_state(state) & self.meets(case, state)))
        })
    }

    /// Every atom of the case holds.
    pub fn meets(self, case: &Case, states: &[Var]) -> Sentence {
        self.family
            .logic
            .call("case", states, |states| all(case.0.iter().map(|atom| self.atom(atom, states))))
    }

    /// The case holds of the state, or of the pair in one of its two orders.
    pub(super) fn meets_either_way(self, case: &Case, states: &[Var]) -> Sentence {
        match states.split_at(self.width()) {
            (_, []) => self.meets(case, states),
            (s, t) => self.meets(case, states) | self.meets(case, &[t, s].concat()),
        }
    }

    fn atom(self, atom: &Atom, states: &[Var]) -> Sentence {
        let logic = self.family.logic;
        let has = |set: &Subject, q| self.contains(*set, q, states);
        let with = |number: &Number, body: &dyn Fn(Point) -> Sentence| self.with_value(*number, states, body);
        match atom {
            Atom::Compare(left, sign, right) => {
                with(left, &|a| with(right, &|b| sign.given(at_most(a, b), at_most(b, a))))
            }
            Atom::Member(number, wanted, set) => {
                with(number, &|value| logic.at(value, |q| has(set, q)).iff(Sentence::Constant(*wanted)))
            }
            Atom::Include(set, sign, ranges) => {
                let is_within = |q: Var, [low, high]: &[Number; 2]| {
                    with(low, &|low| at_most(low, q)) & with(high, &|high| at_most(q, high))
                };
                let is_listed = |q: Var| any(ranges.iter().map(|range| is_within(q, range)));
                let is_subset = logic.every(|q| has(set, q).implies(is_listed(q)));
                let is_superset = logic.every(|q| is_listed(q).implies(has(set, q)));
                sign.given(is_subset, is_superset)
            }
            Atom::Singleton(set) => {
                logic.some(|p| has(set, p) & logic.every(|q| has(set, q).implies(equal(p, q))))
            }
            Atom::Interval(set) => logic.every(|q| {
                let has_smaller = logic.some(|p| has(set, p) & below(p, q));
                let has_larger = logic.some(|r| has(set, r) & below(q, r));
                (has_smaller & has_larger).implies(has(set, q))
            }),
            Atom::TwoIntervals(set) => {
                let begins_run = |q: Var| has(set, q) & !logic.at(Point(Some(q), -1), |p| has(set, p));
                let has_later = |p: Var| logic.some(|q| begins_run(q) & below(p, q));
                let has_two_later = |p: Var| logic.some(|q| begins_run(q) & below(p, q) & has_later(q));
                !logic.some(|p| begins_run(p) & has_two_later(p))
            }
        }
    }

    /// The number is present, and `body` holds of its value.
    pub(super) fn with_value(
        self,
        number: Number,
        states: &[Var],
        body: &dyn Fn(Point) -> Sentence,
    ) -> Sentence {
        let logic = self.family.logic;
        let extreme = |set: Subject, is_beyond: fn(Var, Var) -> Sentence| {
            let has = |q| self.contains(set, q, states);
            logic.some(|q| has(q) & !logic.some(|r| has(r) & is_beyond(r, q)) & body(q.into()))
        };
        match number {
            Number::Least(set) => extreme(set, below),
            Number::Greatest(set) => extreme(set, |r, q| below(q, r)),
            Number::Fixed(place) => body(point(place)),
            Number::Part(slot, offset) => {
                logic.some(|q| self.contains(Subject::Part(slot), q, states) & body(Point(Some(q), offset)))
            }
        }
    }

    /// q is in the set. A part that the states lack counts as empty.
    pub(super) fn contains(self, set: Subject, q: Var, states: &[Var]) -> Sentence {
        let has = |slot: Slot| match self.variable(slot, states) {
            Some(set) => Sentence::Member(q, set),
            None => Sentence::Constant(false),
        };
        match set {
            Subject::Part(slot) => has(slot),
            Subject::Differing(slot) => !has(slot).iff(has(slot.twin())),
            Subject::Either(slot) => has(slot) | has(slot.twin()),
        }
    }
}
