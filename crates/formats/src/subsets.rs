//! The one path from a sketch to a minimal complete DFA.
//!
//! The engine's subset construction keeps sets as bit vectors, which suits the small NFAs of
//! operations. Files hold large, sparse automata with ε-moves, so here a set is a sorted list.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::meter::Meter;
use super::sketch::{Move, Sketch};
use crate::automata::{Dfa, Operation};
use crate::evaluate::Evaluator;
use crate::support::limits::{Bytes, Limit, Stop};

const READ_STATES: usize = 1_200_000;
const RESULT_STATES: usize = 4_500_000;
/// Large sets or many letters make few states costly, so steps are limited too.
const STEPS_PER_STATE: usize = 150;

/// Why a computation was given up. The input itself was sound.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TooLarge {
    #[error(
        "determinising takes more than the limit of {0} states, or the work of so many (see --max-states)"
    )]
    Reading(usize),
    #[error("the operation needs more room than the limit of about {0} states allows (see --max-states)")]
    Result(usize),
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// The limits on determinising. They lie well below the memory limit, so that refusal is quick.
#[derive(Clone, Debug)]
pub struct Budget {
    memory: Bytes,
    max_states: Option<usize>,
    steps: usize,
    stop: Stop,
}

impl Default for Budget {
    fn default() -> Self {
        Budget::new(Bytes::DEFAULT_LIMIT, None)
    }
}

impl Budget {
    pub fn new(memory: Bytes, max_states: Option<usize>) -> Budget {
        Budget { memory, max_states, steps: 0, stop: Stop::default() }
    }

    pub fn until(self, stop: Stop) -> Budget {
        Budget { stop, ..self }
    }

    pub fn stop(&self) -> Stop {
        self.stop.clone()
    }

    pub fn memory(&self) -> Bytes {
        self.memory
    }

    pub(super) fn meter(&self) -> Meter {
        Meter::new(self.memory, self.stop())
    }

    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self.memory, self.stop())
    }

    /// Runs `work` on an engine that has room for the largest result allowed.
    pub fn operate<T>(
        &self,
        letters: usize,
        work: impl FnOnce(&mut Evaluator) -> Result<T, Limit>,
    ) -> Result<T, TooLarge> {
        let states = self.max_states.unwrap_or(RESULT_STATES);
        let room = states as f64 * (56.0 + 16.0 * letters as f64) + 1e6;
        if room >= self.memory.0 {
            return Ok(work(&mut self.evaluator())?);
        }
        work(&mut Evaluator::new(Bytes(room), self.stop())).map_err(|limit| match limit {
            Limit::Memory { .. } => TooLarge::Result(states),
            stopped => stopped.into(),
        })
    }

    /// The result of an operation inside an expression, which counts as reading.
    pub fn apply(&mut self, operation: &Operation, operands: &[Dfa]) -> Result<Dfa, TooLarge> {
        let reading = Budget::new(self.memory, Some(self.read_states())).until(self.stop());
        let (dfa, nanoseconds) = reading.operate(operands[0].letters(), |evaluator| {
            Ok((evaluator.result(operation, operands)?, evaluator.take_work()))
        })?;
        self.spend(nanoseconds as usize, dfa.states())?;
        Ok(dfa)
    }

    fn read_states(&self) -> usize {
        self.max_states.unwrap_or(READ_STATES)
    }

    fn spend(&mut self, steps: usize, states: usize) -> Result<(), TooLarge> {
        self.stop.check()?;
        self.steps += steps;
        let limit = self.read_states();
        if states > limit || self.steps / STEPS_PER_STATE > limit.max(READ_STATES) {
            return Err(TooLarge::Reading(limit));
        }
        Ok(())
    }
}

/// The minimal complete DFA of a sketch.
#[derive(Clone, Debug)]
pub struct Minimal {
    pub dfa: Dfa,
    /// The author's names, if each state but the dead one stands for a state of the sketch. The
    /// states are then in the author's order, and otherwise in breadth-first order.
    pub names: Option<Vec<String>>,
    /// Whether the dead state stands for missing transitions alone.
    pub dead_state_added: bool,
}

/// `letters[x]` is what the sketch's letter x is among `alphabet` letters, or `None` for ε.
pub fn minimal(
    sketch: &Sketch,
    letters: &[Option<usize>],
    alphabet: usize,
    budget: &mut Budget,
) -> Result<Minimal, TooLarge> {
    let mut subsets = Subsets::new(sketch, letters);
    let dfa = subsets.determinize(sketch, alphabet, budget)?;
    let class_of = budget.evaluator().equivalence(&dfa)?;
    let classes = class_of.iter().max().map_or(0, |last| last + 1);
    let (mut members, mut authors) = (Vec::new(), vec![None; classes]);
    let (mut seen, mut added) = (vec![false; classes], vec![true; classes]);
    for (q, &class) in class_of.iter().enumerate() {
        if !std::mem::replace(&mut seen[class], true) {
            members.push(q);
        }
        added[class] &= subsets.set(q).is_empty();
        authors[class] = authors[class].or(subsets.origins[q].filter(|&s| sketch.names[s].is_some()));
    }
    let named = (0..classes).all(|class| authors[class].is_some() || added[class]);
    if named {
        members.sort_by_cached_key(|&q| {
            let author = authors[class_of[q]];
            (author.is_none(), author.map(|s| sketch.order_key(s)))
        });
    }
    let mut number = vec![0; classes];
    members.iter().enumerate().for_each(|(i, &q)| number[class_of[q]] = i);
    let next = |i: usize, x| number[class_of[dfa.next(members[i], x)]];
    let mut minimal = Dfa::from_fn(classes, alphabet, next, |i| dfa.is_final(members[i]));
    minimal.set_initial(number[class_of[0]]);
    let names = named.then(|| {
        let given = members.iter().filter_map(|&q| sketch.names[authors[class_of[q]]?].clone());
        let mut names: Vec<String> = given.collect();
        if names.len() < classes {
            names.push(dead_name(&names));
        }
        names
    });
    Ok(Minimal { dfa: minimal, names, dead_state_added: added.contains(&true) })
}

fn dead_name(names: &[String]) -> String {
    let numbers: Option<Vec<u32>> = names.iter().map(|name| name.parse().ok()).collect();
    if let Some(numbers) = numbers {
        return numbers.iter().max().map_or(0, |&last| u64::from(last) + 1).to_string();
    }
    let mut name = "dead".to_owned();
    while names.contains(&name) {
        name.push('0');
    }
    name
}

struct Subsets {
    /// Sorted, so that the moves of state q are `moves[first[q]..first[q + 1]]`, ε-moves first.
    moves: Vec<Move>,
    first: Vec<usize>,
    is_final: Vec<bool>,
    /// Set i is `members[starts[i]..starts[i + 1]]`. It leaves out non-final states that have
    /// only ε-moves, as they add no word.
    members: Vec<u32>,
    starts: Vec<usize>,
    /// The one state whose ε-closure a set is, where that was seen.
    origins: Vec<Option<usize>>,
    /// Each set's number beside its hash, which spares most comparisons and all rehashing.
    numbers: HashTable<(u32, u32)>,
    marks: Vec<usize>,
    round: usize,
    steps: usize,
}

impl Subsets {
    fn new(sketch: &Sketch, letters: &[Option<usize>]) -> Subsets {
        let rename =
            |m: &Move| Move { letter: m.letter.and_then(|x| Some(letters[x as usize]? as u32)), ..*m };
        let mut moves: Vec<Move> = sketch.moves.iter().map(rename).collect();
        moves.sort_unstable();
        moves.dedup();
        let first =
            (0..=sketch.states()).map(|q| moves.partition_point(|m| (m.source as usize) < q)).collect();
        let mut is_final = vec![false; sketch.states()];
        sketch.finals.iter().for_each(|&q| is_final[q] = true);
        Subsets {
            steps: 8 * moves.len(),
            moves,
            first,
            is_final,
            members: Vec::new(),
            starts: vec![0],
            origins: Vec::new(),
            numbers: HashTable::new(),
            marks: vec![0; sketch.states()],
            round: 0,
        }
    }

    fn set(&self, number: usize) -> &[u32] {
        &self.members[self.starts[number]..self.starts[number + 1]]
    }

    fn determinize(&mut self, sketch: &Sketch, letters: usize, budget: &mut Budget) -> Result<Dfa, TooLarge> {
        self.number_of_closure(&mut sketch.initial.iter().map(|&q| q as u32).collect());
        let mut images = vec![Vec::new(); letters];
        let (mut next, mut finals) = (Vec::new(), Vec::new());
        while finals.len() < self.origins.len() {
            let set = self.set(finals.len());
            finals.push(set.iter().any(|&q| self.is_final[q as usize]));
            for &q in set {
                for m in &self.moves[self.first[q as usize]..self.first[q as usize + 1]] {
                    if let Some(x) = m.letter {
                        images[x as usize].push(m.target);
                    }
                }
            }
            for image in &mut images {
                next.push(self.number_of_closure(image));
                budget.spend(std::mem::take(&mut self.steps), self.origins.len())?;
            }
            let bytes = sketch.bytes() + 96 * self.origins.len() + 8 * self.members.len() + 20 * next.len();
            budget.memory.admit("determinising", bytes as f64)?;
        }
        Ok(Dfa::from_fn(finals.len(), letters, |q, x| next[q * letters + x] as usize, |q| finals[q]))
    }

    /// The number of the ε-closure of `stack`, which is left empty.
    fn number_of_closure(&mut self, stack: &mut Vec<u32>) -> u32 {
        let origin = stack.first().filter(|&q| stack.iter().all(|r| r == q)).map(|&q| q as usize);
        let start = self.members.len();
        self.round += 1;
        self.steps += 4;
        while let Some(q) = stack.pop() {
            self.steps += 1;
            let q = q as usize;
            if std::mem::replace(&mut self.marks[q], self.round) != self.round {
                let moves = &self.moves[self.first[q]..self.first[q + 1]];
                stack.extend(moves.iter().take_while(|m| m.letter.is_none()).map(|m| m.target));
                if self.is_final[q] || moves.last().is_none_or(|m| m.letter.is_some()) {
                    self.members.push(q as u32);
                }
            }
        }
        self.members[start..].sort_unstable();
        let set = &self.members[start..];
        let hash = FxBuildHasher.hash_one(set) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |&(other, number): &(u32, u32)| other == hash && self.set(number as usize) == set;
        if let Some(&(_, number)) = self.numbers.find(spread(hash), same) {
            self.members.truncate(start);
            self.origins[number as usize] = self.origins[number as usize].or(origin);
            return number;
        }
        let number = self.origins.len() as u32;
        self.numbers.insert_unique(spread(hash), (hash, number), |&(hash, _)| spread(hash));
        self.starts.push(self.members.len());
        self.origins.push(origin);
        number
    }
}
