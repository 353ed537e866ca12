//! Nondeterministic automata without ε-moves, whose sets of states are bit sets.

use crate::automata::bits;
use crate::support::limits::{Bytes, Limit};

#[derive(Clone, Debug, Default)]
pub struct Nfa {
    pub(super) states: usize,
    pub(super) letters: usize,
    /// The length of one set of states, in machine words.
    pub(super) words: usize,
    /// One set for each letter and state, letter by letter.
    successors: Vec<u64>,
    pub(super) initial: Vec<u64>,
    pub(super) finals: Vec<u64>,
}

impl Nfa {
    /// Makes this an NFA with no transitions and no initial or final state.
    pub(super) fn reset(&mut self, states: usize, letters: usize, memory: Bytes) -> Result<(), Limit> {
        let words = states.div_ceil(64).max(1);
        memory.check_fits("the NFA", 8.0 * words as f64 * states as f64 * letters as f64)?;
        (self.states, self.letters, self.words) = (states, letters, words);
        for (set, length) in [
            (&mut self.successors, words * states * letters),
            (&mut self.initial, words),
            (&mut self.finals, words),
        ] {
            set.clear();
            set.resize(length, 0);
        }
        Ok(())
    }

    #[inline]
    pub fn add_transition(&mut self, source: usize, letter: usize, target: usize) {
        let row = (letter * self.states + source) * self.words;
        self.successors[row + target / 64] |= 1 << (target % 64);
    }

    /// Each transition from `sources` that enters `ends` also enters `starts`. Sets must be one word.
    pub(super) fn also_enter(&mut self, sources: u64, ends: u64, starts: u64) {
        for by_letter in self.successors.chunks_mut(self.states) {
            for source in bits(sources) {
                if by_letter[source] & ends != 0 {
                    by_letter[source] |= starts;
                }
            }
        }
    }

    pub fn add_initial(&mut self, state: usize) {
        self.initial[state / 64] |= 1 << (state % 64);
    }

    pub fn add_final(&mut self, state: usize) {
        self.finals[state / 64] |= 1 << (state % 64);
    }

    /// The successors of one state under `letter`.
    #[inline]
    pub(super) fn row(&self, state: usize, letter: usize) -> &[u64] {
        &self.successors[(letter * self.states + state) * self.words..][..self.words]
    }

    /// The initial set, and every set of successors.
    pub(super) fn sets_mut(&mut self) -> impl Iterator<Item = &mut [u64]> {
        self.successors.chunks_mut(self.words).chain([&mut self.initial[..]])
    }

    /// The successor sets of all states under `letter`, one after another.
    #[inline]
    pub(super) fn successors(&self, letter: usize) -> &[u64] {
        let length = self.states * self.words;
        &self.successors[letter * length..][..length]
    }
}
