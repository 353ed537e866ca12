//! The one path from an ε-NFA to a minimal complete DFA.
//!
//! The engine's subset construction keeps sets as bit vectors, which suits the small NFAs of
//! operations. Files hold large, sparse automata with ε-moves, so here a set is a sorted list.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::nfa::{EpsilonNfa, Move};
use crate::automata::{Dfa, Operation, Operator};
use crate::evaluate::Evaluator;
use crate::support::limits::{Bytes, Limit, Limits};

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

/// Runs `work` on an evaluator that has room for a result of about `max_states` states over this many
/// letters. That is well below the memory limit by default, so that a refusal is quick.
pub fn with_room_for<T>(
    max_states: Option<usize>,
    letters: usize,
    limits: &Limits,
    work: impl FnOnce(&mut Evaluator) -> Result<T, Limit>,
) -> Result<T, TooLarge> {
    let states = max_states.unwrap_or(RESULT_STATES);
    let room = states as f64 * (56.0 + 16.0 * letters as f64) + 1e6;
    if room >= limits.memory.0 {
        return Ok(work(&mut Evaluator::within(limits))?);
    }
    work(&mut Evaluator::new(Bytes(room), limits.stop.clone())).map_err(|limit| match limit {
        Limit::Memory { .. } => TooLarge::Result(states),
        stopped => stopped.into(),
    })
}

/// Determinises the automata of one input, and counts the steps of all of them against one limit.
pub struct Determiniser<'a> {
    pub limits: &'a Limits,
    max_states: usize,
    steps: usize,
}

impl<'a> Determiniser<'a> {
    pub fn new(limits: &'a Limits, max_states: Option<usize>) -> Determiniser<'a> {
        Determiniser { limits, max_states: max_states.unwrap_or(READ_STATES), steps: 0 }
    }

    /// The result of an operator inside an expression, which counts as reading.
    pub fn apply(&mut self, operator: Operator, operands: &[Dfa]) -> Result<Dfa, TooLarge> {
        let (dfa, nanoseconds) =
            with_room_for(Some(self.max_states), operands[0].letters(), self.limits, |evaluator| {
                Ok((evaluator.result(&Operation::of(operator), operands)?, evaluator.take_work()))
            })?;
        self.spend(nanoseconds as usize, dfa.states())?;
        Ok(dfa)
    }

    fn spend(&mut self, steps: usize, states: usize) -> Result<(), TooLarge> {
        self.limits.stop.check()?;
        self.steps += steps;
        if states > self.max_states || self.steps / STEPS_PER_STATE > self.max_states.max(READ_STATES) {
            return Err(TooLarge::Reading(self.max_states));
        }
        Ok(())
    }
}

/// The minimal complete DFA of an ε-NFA.
#[derive(Clone, Debug)]
pub struct Minimal {
    pub dfa: Dfa,
    /// The author's names, if each state but the dead one stands for a state of the ε-NFA. The
    /// states are then in the author's order, and otherwise in breadth-first order.
    pub names: Option<Vec<String>>,
    /// Whether the dead state stands for missing transitions alone.
    pub dead_state_added: bool,
}

/// `letters[x]` is what the ε-NFA's letter x is among `alphabet` letters, or `None` for ε.
pub fn minimal(
    nfa: &EpsilonNfa,
    letters: &[Option<usize>],
    alphabet: usize,
    determiniser: &mut Determiniser,
) -> Result<Minimal, TooLarge> {
    let mut subsets = Subsets::new(nfa, letters);
    let dfa = subsets.determinize(nfa, alphabet, determiniser)?;
    let class_of = Evaluator::within(determiniser.limits).equivalence(&dfa)?;
    let classes = class_of.iter().max().map_or(0, |last| last + 1);
    // One state of each class of equivalent states.
    let mut members = Vec::new();
    let mut seen = vec![false; classes];
    // For each class, a named state of the input that it stands for.
    let mut sources = vec![None; classes];
    // Whether a class holds only the empty set.
    let mut added = vec![true; classes];
    for (q, &class) in class_of.iter().enumerate() {
        if !std::mem::replace(&mut seen[class], true) {
            members.push(q);
        }
        added[class] &= subsets.set(q).is_empty();
        sources[class] = sources[class].or(subsets.origins[q].filter(|&s| nfa.names[s].is_some()));
    }
    let named = (0..classes).all(|class| sources[class].is_some() || added[class]);
    if named {
        members.sort_by_cached_key(|&q| {
            let source = sources[class_of[q]];
            (source.is_none(), source.map(|s| nfa.order_key(s)))
        });
    }
    let mut number = vec![0; classes];
    members.iter().enumerate().for_each(|(i, &q)| number[class_of[q]] = i);
    let next = |i: usize, x| number[class_of[dfa.next(members[i], x)]];
    let mut minimal = Dfa::from_fn(classes, alphabet, next, |i| dfa.is_final(members[i]));
    minimal.set_initial(number[class_of[0]]);
    let names = named.then(|| {
        let given = members.iter().filter_map(|&q| nfa.names[sources[class_of[q]]?].clone());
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
    /// For each set, a single state whose ε-closure it is, if one was met.
    origins: Vec<Option<usize>>,
    /// Each set's number beside its hash, which spares most comparisons and all rehashing.
    numbers: HashTable<(u32, u32)>,
    marks: Vec<usize>,
    round: usize,
    steps: usize,
}

impl Subsets {
    fn new(nfa: &EpsilonNfa, letters: &[Option<usize>]) -> Subsets {
        let rename =
            |m: &Move| Move { letter: m.letter.and_then(|x| Some(letters[x as usize]? as u32)), ..*m };
        let mut moves: Vec<Move> = nfa.moves.iter().map(rename).collect();
        moves.sort_unstable();
        moves.dedup();
        let first = (0..=nfa.states()).map(|q| moves.partition_point(|m| (m.source as usize) < q)).collect();
        let mut is_final = vec![false; nfa.states()];
        nfa.finals.iter().for_each(|&q| is_final[q] = true);
        Subsets {
            steps: 8 * moves.len(),
            moves,
            first,
            is_final,
            members: Vec::new(),
            starts: vec![0],
            origins: Vec::new(),
            numbers: HashTable::new(),
            marks: vec![0; nfa.states()],
            round: 0,
        }
    }

    fn set(&self, number: usize) -> &[u32] {
        &self.members[self.starts[number]..self.starts[number + 1]]
    }

    fn determinize(
        &mut self,
        nfa: &EpsilonNfa,
        letters: usize,
        determiniser: &mut Determiniser,
    ) -> Result<Dfa, TooLarge> {
        self.number_of_closure(&mut nfa.initial.iter().map(|&q| q as u32).collect());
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
                determiniser.spend(std::mem::take(&mut self.steps), self.origins.len())?;
            }
            let bytes = nfa.bytes() + 96 * self.origins.len() + 8 * self.members.len() + 20 * next.len();
            determiniser.limits.memory.check_fits("determinising", bytes as f64)?;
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
