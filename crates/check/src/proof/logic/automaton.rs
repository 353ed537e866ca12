//! Complete deterministic automata whose letters have one bit for each variable, as in MONA.
//!
//! The bits of one variable along a word are its *track*. A set is the positions of its ones, and a
//! number is the position of its first one: the track 0110 is the set {1, 2}, or the number 1. Letters of
//! zeros at the end of a word never change whether it is accepted. State 0 is initial.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::bdd::{Builder, LEAF, Node};
use crate::support::limits::{Limit, Limits};

/// Numbers values in the order in which they first occur.
pub(super) type Numbering<T> = IndexSet<T, FxBuildHasher>;

#[derive(Clone, Debug)]
pub struct Automaton {
    pub(super) nodes: Vec<Node>,
    /// For each state, the root of the BDD that takes a letter to the next state.
    pub(super) roots: Vec<u32>,
    pub(super) accepting: Vec<bool>,
}

impl Automaton {
    pub fn states(&self) -> usize {
        self.roots.len()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.roots[..]) + self.accepting.len()
    }

    pub fn accepts(&self, state: usize) -> bool {
        self.accepting[state]
    }

    /// The state after the letter that has `bit(track)` on each track.
    pub fn next(&self, state: usize, bit: impl Fn(u32) -> bool) -> usize {
        let mut node = self.nodes[self.roots[state] as usize];
        while node.track != LEAF {
            node = self.nodes[node.children[usize::from(bit(node.track))] as usize];
        }
        node.children[0] as usize
    }

    /// The minimal form of an automaton that reads two tracks, which may be the same one. Its states are
    /// the values that `next` reaches from `initial`, given the bit of each track.
    pub(super) fn explore<T: Copy + Eq + Hash>(
        tracks: [u32; 2],
        initial: T,
        next: impl Fn(T, bool, bool) -> T,
        accepts: impl Fn(T) -> bool,
        limits: &Limits,
    ) -> Result<Automaton, Limit> {
        let mut builder = Builder::new(limits);
        let mut states = Numbering::from_iter([initial]);
        let mut roots = Vec::new();
        while let Some(&state) = states.get_index(roots.len()) {
            let mut by_first_bit = [0; 2];
            for first in [false, true] {
                let leaves = [false, true]
                    .map(|second| builder.leaf(states.insert_full(next(state, first, second)).0 as u32));
                by_first_bit[usize::from(first)] = builder.if_then_else(tracks[1], leaves)?;
            }
            roots.push(builder.if_then_else(tracks[0], by_first_bit)?);
        }
        let accepting = states.into_iter().map(accepts).collect();
        Automaton { nodes: builder.finish(), roots, accepting }.minimal(limits)
    }

    pub(super) fn negated(mut self) -> Automaton {
        self.accepting.iter_mut().for_each(|accepts| *accepts = !*accepts);
        self
    }

    /// The automaton that reads on `track(t)` what this one reads on t. Two tracks may become one.
    pub(super) fn renamed(&self, track: impl Fn(u32) -> u32, limits: &Limits) -> Result<Automaton, Limit> {
        let mut builder = Builder::new(limits);
        let copies = builder.copy(&self.nodes, track, |state| state)?;
        let roots = self.roots.iter().map(|&root| copies[root as usize]).collect();
        Ok(Automaton { nodes: builder.finish(), roots, accepting: self.accepting.clone() })
    }

    /// If `node` is a leaf whose state no letter leaves: whether that state accepts.
    pub(super) fn sink_answer(&self, node: u32) -> Option<bool> {
        let state = self.nodes[node as usize].value()? as usize;
        (self.roots[state] == node).then(|| self.accepting[state])
    }

    /// Moore's algorithm. Classes are numbered in the order of their first states, so state 0 stays
    /// initial, and equal partitions are equal lists.
    pub(super) fn minimal(self, limits: &Limits) -> Result<Automaton, Limit> {
        let mut classes: Vec<u32> =
            self.accepting.iter().map(|&accepts| u32::from(accepts != self.accepting[0])).collect();
        loop {
            // With classes at the leaves, two states have the same BDD exactly if each letter takes them to one class.
            let mut builder = Builder::new(limits);
            let copies = builder.copy(&self.nodes, |track| track, |state| classes[state as usize])?;
            let mut signatures = Numbering::default();
            let mut refined = Vec::with_capacity(self.states());
            for (&root, &accepts) in self.roots.iter().zip(&self.accepting) {
                refined.push(signatures.insert_full((copies[root as usize], accepts)).0 as u32);
            }
            if refined == classes {
                let (roots, accepting) = signatures.into_iter().unzip();
                return Ok(Automaton { nodes: builder.finish(), roots, accepting });
            }
            classes = refined;
            limits.stop.check()?;
        }
    }
}
