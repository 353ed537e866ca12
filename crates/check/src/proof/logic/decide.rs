//! From a sentence to the automaton of the values that make it true (Büchi, Elgot, Trakhtenbrot).

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Automaton, Connective, FIRST_PARAMETER, Logic, M, N, Point, Sentence, Var, at_most};
use crate::support::limits::{Limit, Limits};

/// Decides the sentences of one [`Logic`], and remembers the automata of its predicates.
pub struct Decider<'a> {
    logic: &'a Logic,
    limits: Limits,
    predicates: FxHashMap<usize, Automaton>,
    predicate_bytes: usize,
}

/// A word over the tracks of m and n, as the search for a counterexample knows it.
#[derive(Clone, Copy, Default)]
struct Visit {
    state: usize,
    length: usize,
    m: Option<usize>,
    n: Option<usize>,
}

/// What the automaton for a comparison of x and y knows after some letters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Gap {
    /// Whether the first 1 of each has been read. A constant counts as read from the start, at 0.
    has_x: bool,
    has_y: bool,
    /// x − y, where a variable that is still to come counts as the next position.
    difference: i64,
}

impl<'a> Decider<'a> {
    pub fn new(logic: &'a Logic, limits: Limits) -> Decider<'a> {
        Decider { logic, limits, predicates: FxHashMap::default(), predicate_bytes: 0 }
    }

    /// Values `[m, n]` at which a sentence with no other free variable is false, with their maximum as
    /// small as can be. `None` says that the sentence is true for all m and n.
    pub fn counterexample(&mut self, sentence: Sentence) -> Result<Option<[usize; 2]>, Limit> {
        let negation = self.automaton(&(is_number(M) & is_number(N) & !sentence), &[])?;
        // This is a breadth-first search for an accepted word.
        let mut seen = vec![false; negation.states()];
        let mut queue = VecDeque::from([Visit::default()]);
        while let Some(visit) = queue.pop_front() {
            if negation.accepts(visit.state) {
                return Ok(Some(
                    [visit.m, visit.n].map(|value| value.expect("an accepted word has both numbers")),
                ));
            }
            for bits in [[true, true], [true, false], [false, true], [false, false]] {
                let state = negation.next(visit.state, |track| bits[track as usize]);
                if !seen[state] {
                    seen[state] = true;
                    let m = visit.m.or(bits[0].then_some(visit.length));
                    let n = visit.n.or(bits[1].then_some(visit.length));
                    queue.push_back(Visit { state, length: visit.length + 1, m, n });
                }
            }
        }
        Ok(None)
    }

    /// The automaton of a sentence. Its tracks are m, n, and then the `free` variables in their order.
    pub fn automaton(&mut self, sentence: &Sentence, free: &[Var]) -> Result<Automaton, Limit> {
        self.compile(&sentence.renumbered(&mut [&[M, N], free].concat()))
    }

    /// The automaton is right on the words in which the track of each free number variable has a 1.
    /// Every quantifier over a number adds that condition, so no other word matters.
    fn compile(&mut self, sentence: &Sentence) -> Result<Automaton, Limit> {
        self.limits.stop.check()?;
        match sentence {
            Sentence::Constant(value) => {
                Automaton::explore([0; 2], (), |(), _, _| (), |()| *value, &self.limits)
            }
            Sentence::Member(number, set) => self.membership(*number, *set),
            Sentence::AtMost(a, b) => self.comparison(*a, *b),
            Sentence::Not(inner) => Ok(self.compile(inner)?.negated()),
            Sentence::Join(connective, a, b) => {
                self.compile(a)?.product(*connective, &self.compile(b)?, &self.limits)
            }
            Sentence::Exists(var, body) => {
                let mut body = self.compile(body)?;
                if !var.is_set {
                    body = body.product(Connective::And, &self.compile(&is_number(*var))?, &self.limits)?;
                }
                body.project(var.id, &self.limits)
            }
            Sentence::Call(number, arguments) => self.call(*number, arguments),
        }
    }

    /// The automaton of a predicate, with each parameter read on the track of its argument.
    fn call(&mut self, number: usize, arguments: &[Var]) -> Result<Automaton, Limit> {
        if !self.predicates.contains_key(&number) {
            let automaton = self.compile(&self.logic.predicate(number).body)?;
            self.predicate_bytes += automaton.bytes();
            self.limits.memory.check_fits("deciding a step", self.predicate_bytes as f64)?;
            self.predicates.insert(number, automaton);
        }
        let track = |old: u32| match old.checked_sub(FIRST_PARAMETER) {
            Some(parameter) => arguments[parameter as usize].id,
            // m and n keep their tracks.
            None => old,
        };
        self.predicates[&number].renamed(track, &self.limits)
    }

    /// number ∈ set. The state is the set's bit at the number's first 1, once that has been read.
    fn membership(&self, number: Var, set: Var) -> Result<Automaton, Limit> {
        let next = |answer: Option<bool>, is_number: bool, is_member: bool| match answer {
            None if is_number => Some(is_member),
            unchanged => unchanged,
        };
        Automaton::explore([number.id, set.id], None, next, |answer| answer == Some(true), &self.limits)
    }

    /// x + a ≤ y + b, that is x − y ≤ b − a. The difference changes only while just one of x and y has
    /// been read, so it moves in one direction, and can be cut off just past |b − a|.
    fn comparison(&self, Point(x, a): Point, Point(y, b): Point) -> Result<Automaton, Limit> {
        let cap = (b - a).abs() + 1;
        let initial = Gap { has_x: x.is_none(), has_y: y.is_none(), difference: 0 };
        let next = |gap: Gap, is_x: bool, is_y: bool| {
            let has_x = gap.has_x || is_x;
            let has_y = gap.has_y || is_y;
            let difference = gap.difference + i64::from(has_y) - i64::from(has_x);
            Gap { has_x, has_y, difference: difference.clamp(-cap, cap) }
        };
        let accepts = |gap: Gap| gap.has_x && gap.has_y && gap.difference <= b - a;
        // What a constant reads makes no difference, so any track will do for it.
        let tracks = [x, y].map(|var| var.map_or(0, |var| var.id));
        Automaton::explore(tracks, initial, next, accepts, &self.limits)
    }
}

/// The track of `var` has a 1.
fn is_number(var: Var) -> Sentence {
    at_most(Point(None, 0), var)
}
