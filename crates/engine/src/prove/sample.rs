//! A sample: the DFA of a construction at one small size.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::automata::Dfa;
use crate::evaluate::Evaluator;
use crate::family::Size;
use crate::notation::Uniform;
use crate::proof::Statement;
use crate::proof::case::Slot;
use crate::proof::check::{Kind, SymbolicDfa};
use crate::support::limits::Limit;
use crate::tuples::{Interpreter, MAX_SIZE, Tuples};
pub use crate::tuples::{Tuple, View};

const MAX_TUPLES: usize = 1 << 15;

/// A letter at one size: its number in the pattern, and the value of its index.
#[derive(Clone, Copy)]
pub struct Instance {
    pub letter: usize,
    pub index: Option<u8>,
}

/// The values that one part of a state may have.
struct Values {
    slot: Slot,
    is_set: bool,
    /// Every value of a number, and every singleton of a set.
    listed: Vec<u32>,
}

pub struct Sample {
    pub size: Size,
    pub operands: Vec<Dfa>,
    pub letters: Vec<Instance>,
    /// The states that are reached, breadth-first, and then any others that were asked for.
    pub states: Tuples,
    pub dfa: Dfa,
    /// For each state, a number that it shares with the equivalent ones.
    pub classes: Vec<usize>,
    /// Whether a guess has failed at this size, so that it is worth a closer look.
    pub is_suspect: bool,
    values: Vec<Values>,
}

/// How much of a construction a sample has.
#[derive(Clone, Copy)]
pub struct Extent {
    /// There is no sample with more states.
    pub most: usize,
    /// Whether it has every tuple, and not only those that are reached.
    pub is_whole: bool,
}

impl Extent {
    pub const REACHED: Extent = Extent { most: 1 << 13, is_whole: false };
}

fn instance(name: &str, pattern: &Uniform) -> Option<Instance> {
    (0..pattern.alphabet.len()).find_map(|letter| match pattern.stem(letter) {
        Some(stem) => Some(Instance { letter, index: Some(name.strip_prefix(stem)?.parse().ok()?) }),
        None => (pattern.alphabet[letter] == name).then_some(Instance { letter, index: None }),
    })
}

fn values(model: SymbolicDfa, operands: &[Dfa]) -> Vec<Values> {
    let mut values = Vec::new();
    for part in &model.construction.parts {
        let operand = &operands[part.operand];
        let singletons = (0..operand.states()).map(|q| 1 << q);
        let listed = match part.kind {
            Kind::Flag => vec![0, 1 << operand.initial()],
            Kind::Set => singletons.collect(),
            Kind::Number if model.covers.iter().all(|cover| cover.drop != part.slot) => singletons.collect(),
            Kind::Number | Kind::Optional => singletons.chain([0]).collect(),
        };
        values.push(Values { slot: part.slot, is_set: part.kind == Kind::Set, listed });
    }
    values
}

/// Every tuple of these values, unless there are too many.
fn tuples(values: &[Values]) -> Option<Vec<Tuple>> {
    let mut tuples = vec![Tuple::default()];
    for Values { slot, is_set, listed } in values {
        let count = if *is_set { 1 << listed.len() } else { listed.len() };
        if tuples.len() * count > MAX_TUPLES {
            return None;
        }
        let with = |mut tuple: Tuple, number: usize| {
            tuple[slot.0] = if *is_set { number as u32 } else { listed[number] };
            tuple
        };
        tuples = tuples.iter().flat_map(|&tuple| (0..count).map(move |number| with(tuple, number))).collect();
    }
    Some(tuples)
}

impl Sample {
    /// `None` if it is too large, or the pattern describes nothing at this size.
    pub fn new(
        statement: &Statement,
        model: SymbolicDfa,
        size: Size,
        extent: Extent,
        evaluator: &mut Evaluator,
    ) -> Result<Option<Sample>, Limit> {
        evaluator.stop().check()?;
        let variables = statement.problem_at(size).variables();
        let written = (size.m.max(size.n) <= MAX_SIZE)
            .then(|| statement.pattern.instantiate_over(&variables, false, evaluator.stop()));
        let Some(Ok(written)) = written else { return Ok(None) };
        let letters = written.alphabet.iter().map(|name| instance(name, model.family.pattern));
        let Some(letters) = letters.collect::<Option<Vec<_>>>() else { return Ok(None) };
        let interpreter = Interpreter::new(model.construction, &written.operands, model.covers, size);
        let values = values(model, &written.operands);
        let mut states = Tuples::from_iter([interpreter.initial()]);
        if extent.is_whole {
            states.extend(tuples(&values).unwrap_or_default());
        }
        let Some(dfa) = interpreter.explore(&mut states, extent.most, evaluator.stop())? else {
            return Ok(None);
        };
        let classes = evaluator.equivalence(&dfa)?;
        let operands = written.operands;
        Ok(Some(Sample { size, operands, letters, states, dfa, classes, is_suspect: false, values }))
    }

    pub fn suspected(self) -> Sample {
        Sample { is_suspect: true, ..self }
    }

    /// Every tuple of the construction's form or, if those are too many, its states and their neighbours.
    pub fn tuples(&self) -> Vec<Tuple> {
        tuples(&self.values).unwrap_or_else(|| {
            let mut tuples = self.states.clone();
            for state in self.states.iter().step_by(1 + self.states.len() / 600) {
                tuples.extend(self.neighbours(*state));
                // A case may also be too wide by allowing any singleton.
                for Values { slot, listed, .. } in &self.values {
                    tuples.extend(
                        listed.iter().map(|&value| {
                            std::array::from_fn(|i| if i == slot.0 { value } else { state[i] })
                        }),
                    );
                }
            }
            tuples.into_iter().collect()
        })
    }

    /// The tuples that differ from this one in one number, or in one member of a set.
    pub fn neighbours(&self, tuple: Tuple) -> impl Iterator<Item = Tuple> {
        self.values.iter().flat_map(move |Values { slot, is_set, listed }| {
            listed.iter().map(move |&value| {
                let mut other = tuple;
                other[slot.0] = if *is_set { tuple[slot.0] ^ value } else { value };
                other
            })
        })
    }

    /// The state with this number, or the pair of these.
    pub fn view(&self, first: usize, second: Option<usize>) -> View {
        View { size: self.size, first: self.states[first], second: second.map(|q| self.states[q]) }
    }

    /// `word` is over the letters at this size.
    pub fn after(&self, state: usize, word: &[usize]) -> usize {
        word.iter().fold(state, |q, &x| self.dfa.next(q, x))
    }

    /// Whether the state accepts nothing, or everything.
    pub fn is_settled(&self, q: usize) -> bool {
        (0..self.dfa.letters()).all(|x| self.classes[self.dfa.next(q, x)] == self.classes[q])
    }

    /// The number of quotients among these states.
    pub fn quotients(&self, states: impl Iterator<Item = usize>) -> usize {
        states.map(|q| self.classes[q]).collect::<IndexSet<_, FxBuildHasher>>().len()
    }

    /// Whether two states are equivalent, of which neither is initial or settled.
    pub fn has_twins(&self) -> bool {
        let others = || (1..self.states.len()).filter(|&q| !self.is_settled(q));
        self.quotients(others()) < others().count()
    }
}
