//! The operands of a pattern, and a machine over them, in the logic.
//!
//! A state of a machine is one set variable for each of its parts.

use super::machine::{Kind, Machine, Set, Test};
use crate::automata::Boolean;
use crate::notation::{Image, Place, Span, Uniform};
use crate::proof::case::Slot;
use crate::proof::logic::{Logic, M, N, Point, Sentence, Var, all, any, at_most, below, equal};

#[derive(Clone, Copy)]
pub struct Family<'a> {
    pub logic: &'a Logic,
    pub pattern: &'a Uniform,
}

pub fn point(place: Place) -> Point {
    Point(place.variable.map(|name| if name == 'm' { M } else { N }), place.offset)
}

fn within(q: Var, [low, high]: Span) -> Sentence {
    at_most(point(low), q) & at_most(q, point(high))
}

impl Family<'_> {
    pub fn letters(self) -> std::ops::Range<usize> {
        0..self.pattern.alphabet.len()
    }

    pub fn size(self, operand: usize) -> Point {
        point(Place { variable: Some(self.pattern.operands[operand].size), offset: 0 })
    }

    pub fn is_state(self, operand: usize, q: Var) -> Sentence {
        below(q, self.size(operand))
    }

    pub fn is_initial(self, operand: usize, q: Var) -> Sentence {
        equal(q, point(self.pattern.operands[operand].initial))
    }

    pub fn is_final(self, operand: usize, q: Var) -> Sentence {
        let finals = &self.pattern.operands[operand].finals;
        self.logic.call("final", &[q], |v| any(finals.iter().map(|&span| within(v[0], span))))
    }

    /// The letter takes p to q.
    pub fn edge(self, operand: usize, letter: usize, p: Var, q: Var) -> Sentence {
        let moves = &self.pattern.operands[operand].letters[letter];
        self.logic.call("edge", &[p, q], |v| {
            let (p, q) = (v[0], v[1]);
            let goes = |&(span, image): &(Span, Image)| match image {
                Image::To(place) => within(p, span) & equal(q, point(place)),
                Image::Shift(step) => within(p, span) & equal(q, Point(Some(p), step)),
            };
            let stays = !any(moves.iter().map(|&(span, _)| within(p, span))) & equal(p, q);
            self.is_state(operand, p) & (any(moves.iter().map(goes)) | stays)
        })
    }

    /// No letter leaves q, and it accepts or rejects as asked.
    pub fn is_sink(self, operand: usize, accepting: bool, q: Var) -> Sentence {
        self.logic.call("sink", &[q], |v| {
            let stays = all(self.letters().map(|x| self.edge(operand, x, v[0], v[0])));
            stays & self.is_final(operand, v[0]).iff(Sentence::Constant(accepting))
        })
    }

    /// The pattern describes a DFA: its ranges have states and only states, and no state has two images.
    pub fn is_written_well(self, operand: usize) -> Sentence {
        let logic = self.logic;
        let fits = |&[low, high]: &Span| {
            at_most(Point(None, 0), point(low))
                & at_most(point(low), point(high))
                & below(point(high), self.size(operand))
        };
        let forks = |x| {
            logic.some(|p| {
                logic.some(|q| {
                    self.edge(operand, x, p, q) & logic.some(|r| self.edge(operand, x, p, r) & below(q, r))
                })
            })
        };
        all(self.pattern.operands[operand].written.iter().map(fits)) & !any(self.letters().map(forks))
    }
}

/// A machine over the operands of a family.
#[derive(Clone, Copy)]
pub struct Running<'a> {
    pub family: Family<'a>,
    pub machine: &'a Machine,
}

impl Running<'_> {
    pub fn width(self) -> usize {
        self.machine.parts.len()
    }

    /// The variable of a slot, if `states`, which holds one state or two, has it.
    pub fn variable(self, slot: Slot, states: &[Var]) -> Option<Var> {
        let index = self.machine.parts.iter().position(|part| part.slot.0 == slot.0 % Slot::COUNT)?;
        states.get(index + slot.0 / Slot::COUNT * self.width()).copied()
    }

    /// Each part holds states of its operand, and as many as its kind allows.
    pub fn is_state(self, state: &[Var]) -> Sentence {
        let logic = self.family.logic;
        logic.call("state", state, |state| {
            all(self.machine.parts.iter().zip(state).map(|(part, &set)| {
                let has = |q| Sentence::Member(q, set);
                let two = logic.some(|p| has(p) & logic.some(|q| has(q) & below(p, q)));
                logic.every(|q| has(q).implies(self.family.is_state(part.operand, q)))
                    & match part.kind {
                        Kind::Number => !two & logic.some(has),
                        Kind::Optional => !two,
                        Kind::Set => Sentence::Constant(true),
                    }
            }))
        })
    }

    pub fn is_initial(self, state: &[Var]) -> Sentence {
        self.family.logic.call("initial", state, |state| {
            all(self.machine.parts.iter().zip(state).map(|(part, &set)| self.is(set, &part.initial, 0, &[])))
        })
    }

    pub fn accepts(self, state: &[Var]) -> Sentence {
        self.family.logic.call("accepts", state, |state| self.passes(&self.machine.accepts, 0, state))
    }

    /// The word takes the first state to the second.
    pub fn leads(self, word: &[usize], from: &[Var], to: &[Var]) -> Sentence {
        let logic = self.family.logic;
        logic.call("word", &[from, to].concat(), |both| {
            let (from, to) = both.split_at(self.width());
            match word {
                [] => self.is_state(from) & self.are_equal(from, to),
                &[x] => {
                    let parts = self.machine.parts.iter().zip(to);
                    parts.fold(self.is_state(from), |known, (part, &set)| {
                        known & self.is(set, &part.next, x, from)
                    })
                }
                _ => {
                    let (head, last) = word.split_at(word.len() - 1);
                    logic.some_sets(self.width(), |via| {
                        self.leads(head, from, via) & self.leads(last, via, to)
                    })
                }
            }
        })
    }

    pub fn are_equal(self, first: &[Var], second: &[Var]) -> Sentence {
        let same = |(&a, &b)| self.family.logic.every(|q| Sentence::Member(q, a).iff(Sentence::Member(q, b)));
        all(first.iter().zip(second).map(same))
    }

    fn is(self, variable: Var, set: &Set, letter: usize, state: &[Var]) -> Sentence {
        self.family.logic.every(|q| Sentence::Member(q, variable).iff(self.has(set, q, letter, state)))
    }

    fn has(self, set: &Set, q: Var, letter: usize, state: &[Var]) -> Sentence {
        let (family, logic) = (self.family, self.family.logic);
        logic.call("has", &[&[q], state].concat(), |given| {
            let (q, state) = (given[0], &given[1..]);
            let has = |set, q| self.has(set, q, letter, state);
            match set {
                Set::Part(slot) => {
                    Sentence::Member(q, self.variable(*slot, state).expect("a part of the machine"))
                }
                Set::Empty => Sentence::Constant(false),
                Set::Initial(l) => family.is_initial(*l, q),
                Set::Finals(l) => family.is_final(*l, q),
                Set::Dead(l) => family.is_sink(*l, false, q),
                Set::Image(l, set) => logic.some(|p| has(set, p) & family.edge(*l, letter, p, q)),
                Set::Preimage(l, set) => logic.some(|r| has(set, r) & family.edge(*l, letter, q, r)),
                Set::Union(a, b) => has(a, q) | has(b, q),
                Set::Tidy(l, set) => {
                    let sure = logic.some(|p| has(set, p) & family.is_sink(*l, true, p));
                    choice(sure, family.is_sink(*l, true, q), has(set, q) & !family.is_sink(*l, false, q))
                }
                Set::If(test, a, b) => choice(self.passes(test, letter, state), has(a, q), has(b, q)),
            }
        })
    }

    fn passes(self, test: &Test, letter: usize, state: &[Var]) -> Sentence {
        let (logic, has) = (self.family.logic, |set, q| self.has(set, q, letter, state));
        match test {
            Test::Meet(a, b) => logic.some(|q| has(a, q) & has(b, q)),
            Test::Empty(set) => !logic.some(|q| has(set, q)),
            Test::Not(test) => !self.passes(test, letter, state),
            Test::Both(rule, a, b) => {
                let (a, b) = (self.passes(a, letter, state), self.passes(b, letter, state));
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

fn choice(test: Sentence, yes: Sentence, no: Sentence) -> Sentence {
    (test.clone() & yes) | (!test & no)
}
