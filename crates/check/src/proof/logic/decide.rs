//! From a sentence to the automaton of the values that make it true (Büchi, Elgot, Trakhtenbrot).

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::diagram::Limits;
use super::{Automaton, Connective, FIRST_PARAMETER, Logic, M, N, Point, Sentence, Var, at_most};
use crate::support::limits::{Bytes, Limit, Stop};

/// Decides the sentences of one [`Logic`], and remembers the automata of its predicates.
pub struct Decider<'a> {
    logic: &'a Logic,
    limits: Limits,
    known: FxHashMap<usize, Automaton>,
    /// Their bytes.
    kept: usize,
}

impl<'a> Decider<'a> {
    pub fn new(logic: &'a Logic, memory: Bytes, stop: Stop) -> Decider<'a> {
        Decider { logic, limits: Limits { memory, stop }, known: FxHashMap::default(), kept: 0 }
    }

    /// The m and n, with the least maximum, at which a sentence with no other free variable is
    /// false. `None` says that it is true for all.
    pub fn counterexample(&mut self, sentence: Sentence) -> Result<Option<[usize; 2]>, Limit> {
        let refuter = self.automaton(&(is_number(M) & is_number(N) & !sentence), &[])?;
        let mut seen = vec![false; refuter.states()];
        let mut queue = VecDeque::from([(0, 0, [None; 2])]);
        while let Some((state, position, found)) = queue.pop_front() {
            if refuter.accepts(state) {
                return Ok(Some(found.map(|value| value.expect("m and n are numbers"))));
            }
            for bits in [[true, true], [true, false], [false, true], [false, false]] {
                let next = refuter.next(state, |track| bits[track as usize]);
                if !std::mem::replace(&mut seen[next], true) {
                    queue.push_back((
                        next,
                        position + 1,
                        [0, 1].map(|i| found[i].or(bits[i].then_some(position))),
                    ));
                }
            }
        }
        Ok(None)
    }

    /// Its tracks are m, n and then the `free` variables.
    pub fn automaton(&mut self, sentence: &Sentence, free: &[Var]) -> Result<Automaton, Limit> {
        self.compile(&sentence.renumbered(&mut [&[M, N], free].concat()))
    }

    fn compile(&mut self, sentence: &Sentence) -> Result<Automaton, Limit> {
        self.limits.stop.check()?;
        match sentence {
            Sentence::Constant(value) => {
                Automaton::explore([0; 2], (), |(), _, _| (), |()| *value, &self.limits)
            }
            Sentence::Member(number, set) => {
                let next = |answer: Option<bool>, here: bool, has| answer.or(here.then_some(has));
                Automaton::explore(
                    [number.id, set.id],
                    None,
                    next,
                    |answer| answer == Some(true),
                    &self.limits,
                )
            }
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
            Sentence::Call(number, arguments) => {
                if !self.known.contains_key(number) {
                    let automaton = self.compile(&self.logic.predicate(*number).body)?;
                    self.kept += automaton.bytes();
                    self.limits.memory.admit("deciding a step", self.kept as f64)?;
                    self.known.insert(*number, automaton);
                }
                let track =
                    |old: u32| old.checked_sub(FIRST_PARAMETER).map_or(old, |i| arguments[i as usize].id);
                self.known[number].renamed(track, &self.limits)
            }
        }
    }

    /// x + a ≤ y + b. The state says which of x and y were met, and holds x − y so far. That moves
    /// one way only, so it can stop just past b − a.
    fn comparison(&self, Point(x, a): Point, Point(y, b): Point) -> Result<Automaton, Limit> {
        let cap = (b - a).abs() + 1;
        let next = |(met_x, met_y, gap): (bool, bool, i64), here_x, here_y| {
            let (met_x, met_y) = (met_x || here_x, met_y || here_y);
            (met_x, met_y, (gap + i64::from(met_y) - i64::from(met_x)).clamp(-cap, cap))
        };
        let accepts = |(met_x, met_y, gap): (bool, bool, i64)| met_x && met_y && gap <= b - a;
        let tracks = [x, y].map(|var| var.map_or(0, |var| var.id));
        Automaton::explore(tracks, (x.is_none(), y.is_none(), 0), next, accepts, &self.limits)
    }
}

/// Its track has a one.
fn is_number(var: Var) -> Sentence {
    at_most(Point(None, 0), var)
}
