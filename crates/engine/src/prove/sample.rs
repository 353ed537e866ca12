//! A sample: the DFA of a construction at one small size. Cases and keys can be evaluated on its states.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automata::{Boolean, Dfa, bits};
use crate::evaluate::Evaluator;
use crate::family::Size;
use crate::proof::Statement;
use crate::proof::case::{Atom, Case, Number, Slot, Subject};
use crate::proof::check::{Construction, Kind, Set, Test};
use crate::proof::hints::{Key, Rank};
use crate::support::limits::Limit;

/// A set of states of an operand must fit in the bits of a `u32`.
const MAX_SIZE: usize = 30;
const MAX_STATES: usize = 1 << 13;
const MAX_TUPLES: usize = 1 << 15;

pub type Tuple = [u32; Slot::COUNT];

pub struct Sample {
    pub size: Size,
    pub operands: Vec<Dfa>,
    /// The states that are reached, breadth-first.
    pub states: IndexSet<Tuple, FxBuildHasher>,
    pub dfa: Dfa,
    /// For each state, a number that it shares with the equivalent ones.
    pub classes: Vec<usize>,
}

impl Sample {
    /// `None` if it is too large, or the pattern describes nothing at this size.
    pub fn new(
        statement: &Statement,
        construction: &Construction,
        size: Size,
        evaluator: &mut Evaluator,
    ) -> Result<Option<Sample>, Limit> {
        evaluator.stop().check()?;
        let variables = statement.problem_at(size).variables();
        let instance = (size.m.max(size.n) <= MAX_SIZE)
            .then(|| statement.pattern.instantiate_over(&variables, false, evaluator.stop()));
        let Some(Ok(instance)) = instance else { return Ok(None) };
        let (interpreter, letters) = (Interpreter::new(&instance.operands), instance.alphabet.len());
        let tuple = |value: &dyn Fn(usize) -> u32| {
            let mut tuple = Tuple::default();
            construction.parts.iter().enumerate().for_each(|(index, part)| tuple[part.slot.0] = value(index));
            tuple
        };
        let initial =
            tuple(&|index| interpreter.set(&construction.parts[index].initial, 0, &Tuple::default()));
        let (mut states, mut next) = (IndexSet::<_, FxBuildHasher>::from_iter([initial]), Vec::new());
        while let Some(&state) = states.get_index(next.len() / letters) {
            for x in 0..letters {
                next.push(
                    states
                        .insert_full(tuple(&|index| {
                            interpreter.set(&construction.parts[index].next, x, &state)
                        }))
                        .0,
                );
                evaluator.stop().check_at(next.len())?;
            }
            if states.len() > MAX_STATES {
                return Ok(None);
            }
        }
        let accepts = |q: usize| interpreter.test(&construction.accepts, 0, &states[q]);
        let dfa = Dfa::from_fn(states.len(), letters, |q, x| next[q * letters + x], accepts);
        let classes = evaluator.equivalence(&dfa)?;
        Ok(Some(Sample { size, operands: instance.operands, states, dfa, classes }))
    }

    /// Every tuple of the construction's form, reached or not, unless there are too many.
    pub fn tuples(&self, construction: &Construction) -> Option<Vec<Tuple>> {
        let mut tuples = vec![Tuple::default()];
        for part in &construction.parts {
            let states = self.operands[part.operand].states();
            let singletons = (0..states).map(|q| 1 << q);
            let values: Vec<u32> = match part.kind {
                Kind::Number => singletons.collect(),
                Kind::Optional | Kind::Flag => singletons.chain([0]).collect(),
                Kind::Set => (0..1 << states).take(MAX_TUPLES + 1).collect(),
            };
            if tuples.len() * values.len() > MAX_TUPLES {
                return None;
            }
            let with = |mut tuple: Tuple, value| {
                tuple[part.slot.0] = value;
                tuple
            };
            tuples = tuples
                .iter()
                .flat_map(|&tuple| values.iter().map(move |&value| with(tuple, value)))
                .collect();
        }
        Some(tuples)
    }

    /// The state with this number, or the pair of these.
    pub fn view(&self, first: usize, second: Option<usize>) -> View {
        View { size: self.size, first: self.states[first], second: second.map(|q| self.states[q]) }
    }

    pub fn after(&self, state: usize, word: &[usize]) -> usize {
        word.iter().fold(state, |q, &x| self.dfa.next(q, x))
    }
}

/// Evaluates the terms of a construction on concrete operands.
struct Interpreter<'a> {
    operands: &'a [Dfa],
    finals: Vec<u32>,
    sinks: Vec<u32>,
}

fn mask(dfa: &Dfa, has: impl Fn(usize) -> bool) -> u32 {
    (0..dfa.states()).filter(|&q| has(q)).map(|q| 1 << q).sum()
}

impl Interpreter<'_> {
    fn new(operands: &[Dfa]) -> Interpreter<'_> {
        let finals = operands.iter().map(|dfa| mask(dfa, |q| dfa.is_final(q))).collect();
        Interpreter {
            operands,
            finals,
            sinks: operands.iter().map(|dfa| mask(dfa, |q| dfa.is_sink(q))).collect(),
        }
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
            Set::Entered(..) | Set::Continued(..) => unreachable!("a quotient has no reduced construction"),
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

/// A state or a pair of states, at its size.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub size: Size,
    pub first: Tuple,
    pub second: Option<Tuple>,
}

impl View {
    /// The pair in the other order, and `None` for a single state.
    pub fn swapped(&self) -> Option<View> {
        Some(View { size: self.size, first: self.second?, second: Some(self.first) })
    }

    pub fn meets(&self, case: &Case) -> bool {
        case.0.iter().all(|atom| self.holds(atom))
    }

    pub fn is_in(&self, set: &[Case]) -> bool {
        set.iter().any(|case| self.meets(case))
    }

    /// Whether it meets the case. A pair may do so in either order, unless pairs are `ordered`.
    pub fn fits(&self, case: &Case, ordered: bool) -> bool {
        self.meets(case) || (!ordered && self.swapped().is_some_and(|view| view.meets(case)))
    }

    pub fn holds(&self, atom: &Atom) -> bool {
        match atom {
            Atom::Compare(a, sign, b) => {
                self.number(*a).zip(self.number(*b)).is_some_and(|(a, b)| sign.given(a <= b, b <= a))
            }
            Atom::Member(number, wanted, set) => {
                self.number(*number).is_some_and(|q| (range(q, q) & self.set(*set) != 0) == *wanted)
            }
            Atom::Include(set, sign, ranges) => {
                let listed = |&[a, b]: &[Number; 2]| Some(range(self.number(a)?, self.number(b)?));
                let (set, listed) =
                    (self.set(*set), ranges.iter().filter_map(listed).fold(0, |all, one| all | one));
                sign.given(set & !listed == 0, listed & !set == 0)
            }
            Atom::Singleton(set) => self.set(*set).is_power_of_two(),
            Atom::Interval(set) => {
                let set = self.set(*set);
                (set & !(set << 1)).count_ones() <= 1
            }
        }
    }

    /// Its value under `key`. An item with a smaller value is earlier.
    pub fn rank(&self, key: &Key) -> u32 {
        let value = match &key.rank {
            Rank::Digits { of, from, upward } => {
                let from =
                    self.number(*from).and_then(|from| u32::try_from(from).ok()).filter(|&from| from < 32);
                match upward {
                    true => self.set(*of).rotate_right(from.unwrap_or(0)).reverse_bits(),
                    false => self.set(*of).rotate_left(31 - from.unwrap_or(31)),
                }
            }
            Rank::Size { of } => self.part(*of).count_ones(),
            Rank::Case { when } => self.fits(when, false).into(),
        };
        if key.larger_first { !value } else { value }
    }

    fn part(&self, Slot(index): Slot) -> u32 {
        if index < Slot::COUNT {
            self.first[index]
        } else {
            self.second.as_ref().map_or(0, |t| t[index - Slot::COUNT])
        }
    }

    fn set(&self, set: Subject) -> u32 {
        match set {
            Subject::Part(slot) => self.part(slot),
            Subject::Differing(slot) => self.part(slot) ^ self.part(slot.twin()),
            Subject::Either(slot) => self.part(slot) | self.part(slot.twin()),
        }
    }

    fn number(&self, number: Number) -> Option<i64> {
        match number {
            Number::Fixed(place) => Some(place.at(self.size.m, self.size.n)),
            Number::Part(slot, offset) => Some(self.part(slot))
                .filter(|&set| set != 0)
                .map(|set| i64::from(set.trailing_zeros()) + offset),
        }
    }
}

/// The numbers from `low` to `high` that are between 0 and 31, as a bit set.
fn range(low: i64, high: i64) -> u32 {
    let below = |bound: i64| ((1u64 << bound.clamp(0, 32)) - 1) as u32;
    below(high + 1) & !below(low)
}
