//! Runs a construction on concrete operands.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::view::{Tuple, View};
use crate::automata::{Boolean, Dfa, bits};
use crate::proof::case::Slot;
use crate::proof::check::{Construction, Part, Set, Test};
use crate::proof::hints::Cover;
use crate::support::limits::{Limit, Stop};
use kappasat_check::family::Size;

/// States, numbered in the order in which they were met.
pub type Tuples = IndexSet<Tuple, FxBuildHasher>;

/// A cover at one size: the part `drop` loses p if the part `by` has one of the states `above[p]`.
#[derive(Clone)]
pub struct Covering {
    pub drop: Slot,
    pub by: Slot,
    pub above: Vec<u32>,
}

pub struct Interpreter<'a> {
    pub construction: &'a Construction,
    pub operands: &'a [Dfa],
    pub coverings: Vec<Covering>,
    finals: Vec<u32>,
    sinks: Vec<u32>,
    /// Where the one quotient of the construction starts or accepts, once that has been asked for.
    quotient: std::cell::OnceCell<u32>,
}

fn mask(dfa: &Dfa, has: impl Fn(usize) -> bool) -> u32 {
    (0..dfa.states()).filter(|&q| has(q)).map(|q| 1 << q).sum()
}

/// The pairs of states to which words lead from these.
fn pairs_from(k: &Dfa, l: &Dfa, starts: impl Iterator<Item = (usize, usize)>) -> Vec<(usize, usize)> {
    let mut pairs: IndexSet<_> = starts.collect();
    let mut done = 0;
    while let Some(&(p, q)) = pairs.get_index(done) {
        pairs.extend((0..k.letters()).map(|x| (k.next(p, x), l.next(q, x))));
        done += 1;
    }
    pairs.into_iter().collect()
}

impl<'a> Interpreter<'a> {
    pub fn new(construction: &'a Construction, operands: &'a [Dfa], covers: &[Cover], size: Size) -> Self {
        let covering = |cover: &Cover| {
            let [dropped, by] =
                [cover.drop, cover.by].map(|slot| construction.parts.iter().find(|part| part.slot == slot));
            let (dropped, by) = (&operands[dropped?.operand], &operands[by?.operand]);
            let covers =
                |p, q| (cover.drop, p) != (cover.by, q) && View::of_numbers(size, p, q).is_in(&cover.when);
            let above = (0..dropped.states()).map(|p| mask(by, |q| covers(p, q))).collect();
            Some(Covering { drop: cover.drop, by: cover.by, above })
        };
        Interpreter {
            construction,
            operands,
            coverings: covers.iter().filter_map(covering).collect(),
            finals: operands.iter().map(|dfa| mask(dfa, |q| dfa.is_final(q))).collect(),
            sinks: operands.iter().map(|dfa| mask(dfa, |q| dfa.is_sink(q))).collect(),
            quotient: Default::default(),
        }
    }

    pub fn initial(&self) -> Tuple {
        self.tuple(|part| &part.initial, 0, &Tuple::default())
    }

    pub fn next(&self, state: &Tuple, x: usize) -> Tuple {
        self.tuple(|part| &part.next, x, state)
    }

    pub fn accepts(&self, state: &Tuple) -> bool {
        self.test(&self.construction.accepts, 0, state)
    }

    /// Adds to `states` all that words lead to from them, and gives their DFA. `None` if they are more than `most`.
    pub fn explore(&self, states: &mut Tuples, most: usize, stop: &Stop) -> Result<Option<Dfa>, Limit> {
        let (mut next, letters) = (Vec::new(), self.operands[0].letters());
        while let Some(&state) = states.get_index(next.len() / letters) {
            for x in 0..letters {
                next.push(states.insert_full(self.next(&state, x)).0);
                stop.check_at(next.len())?;
            }
            if states.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(Dfa::from_fn(
            states.len(),
            letters,
            |q, x| next[q * letters + x],
            |q| self.accepts(&states[q]),
        )))
    }

    /// The state without its members that are covered.
    pub fn reduced(&self, state: &Tuple) -> Tuple {
        let mut reduced = *state;
        for Covering { drop, by, above } in &self.coverings {
            for p in bits(state[drop.0].into()).filter(|&p| above[p] & state[by.0] != 0) {
                reduced[drop.0] &= !(1 << p);
            }
        }
        reduced
    }

    fn tuple(&self, value: fn(&Part) -> &Set, x: usize, state: &Tuple) -> Tuple {
        let mut tuple = Tuple::default();
        for part in &self.construction.parts {
            tuple[part.slot.0] = self.set(value(part), x, state);
        }
        self.reduced(&tuple)
    }

    fn set(&self, set: &Set, x: usize, state: &Tuple) -> u32 {
        let of = |set| self.set(set, x, state);
        match set {
            Set::Part(slot) => state[slot.0],
            Set::Empty => 0,
            Set::Initial(l) => 1 << self.operands[*l].initial(),
            Set::Finals(l) => self.finals[*l],
            Set::RejectingSinks(l) => self.sinks[*l] & !self.finals[*l],
            Set::Image(l, set) => {
                bits(of(set).into()).fold(0, |image, q| image | 1 << self.operands[*l].next(q, x))
            }
            Set::Preimage(l, set) => {
                let (dfa, set) = (&self.operands[*l], of(set));
                mask(dfa, |q| set >> dfa.next(q, x) & 1 == 1)
            }
            Set::Union(a, b) => of(a) | of(b),
            Set::Complement(l, set) => mask(&self.operands[*l], |_| true) & !of(set),
            &Set::Entered(k, l) => *self.quotient.get_or_init(|| {
                let (k, l) = (&self.operands[k], &self.operands[l]);
                let pairs = pairs_from(k, l, [(k.initial(), l.initial())].into_iter());
                mask(k, |p| pairs.iter().any(|&(own, q)| own == p && l.is_final(q)))
            }),
            &Set::Continued(k, l) => *self.quotient.get_or_init(|| {
                let (k, l) = (&self.operands[k], &self.operands[l]);
                let after =
                    |p| pairs_from(k, l, (0..k.letters()).map(|x| (k.next(p, x), l.next(l.initial(), x))));
                mask(k, |p| after(p).iter().any(|&(p, q)| k.is_final(p) && l.is_final(q)))
            }),
            Set::Reachable(l, set) => {
                let later = bits(of(set).into()).flat_map(|p| self.operands[*l].breadth_first_from(p));
                later.fold(0, |all, (q, _)| all | 1 << q)
            }
            Set::Reduced(l, set) => {
                let (set, sure) = (of(set), self.sinks[*l] & self.finals[*l]);
                if set & sure != 0 { sure } else { set & !self.sinks[*l] }
            }
            Set::If(test, yes, no) => of(if self.test(test, x, state) { yes } else { no }),
        }
    }

    fn test(&self, test: &Test, x: usize, state: &Tuple) -> bool {
        match test {
            Test::Meet(a, b) => self.set(a, x, state) & self.set(b, x, state) != 0,
            Test::Empty(set) => self.set(set, x, state) == 0,
            Test::Not(test) => !self.test(test, x, state),
            Test::Both(rule, a, b) => match (rule, self.test(a, x, state), self.test(b, x, state)) {
                (Boolean::Union, a, b) => a || b,
                (Boolean::Intersection, a, b) => a && b,
                (Boolean::Difference, a, b) => a && !b,
                (Boolean::SymmetricDifference, a, b) => a != b,
            },
        }
    }
}
