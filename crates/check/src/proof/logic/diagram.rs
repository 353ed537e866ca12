//! Decision diagrams with numbers at the leaves: functions from the bits of a letter to states.
//!
//! Nodes are shared and reduced, so equal functions have equal numbers. A node's children come
//! before it, and test later tracks.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::support::limits::{Bytes, Limit, Stop};

/// The track of a leaf, which comes after all others.
pub const LEAF: u32 = u32::MAX;
/// What one step of a construction leaves in its tables, roughly.
const BYTES_PER_STEP: f64 = 96.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub track: u32,
    /// For the bits 0 and 1. A leaf has its value in both.
    pub children: [u32; 2],
}

impl Node {
    pub fn value(self) -> Option<u32> {
        (self.track == LEAF).then_some(self.children[0])
    }

    /// What remains of the node numbered `own` when `track`, which is not after its own, is `bit`.
    pub fn given(self, own: u32, track: u32, bit: usize) -> u32 {
        if self.track == track { self.children[bit] } else { own }
    }
}

#[derive(Clone)]
pub struct Limits {
    pub memory: Bytes,
    pub stop: Stop,
}

/// Diagrams under construction.
pub struct Builder<'a> {
    nodes: IndexSet<Node, FxBuildHasher>,
    choices: FxHashMap<(u32, [u32; 2]), u32>,
    steps: usize,
    limits: &'a Limits,
}

impl<'a> Builder<'a> {
    pub fn new(limits: &'a Limits) -> Builder<'a> {
        Builder { nodes: IndexSet::default(), choices: FxHashMap::default(), steps: 0, limits }
    }

    pub fn finish(self) -> Vec<Node> {
        self.nodes.into_iter().collect()
    }

    /// Accounts for work that takes time and memory.
    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        let before = self.steps >> 12;
        self.steps += steps;
        if self.steps >> 12 != before {
            self.limits.memory.admit("deciding a step", BYTES_PER_STEP * self.steps as f64)?;
            self.limits.stop.check()?;
        }
        Ok(())
    }

    pub fn leaf(&mut self, value: u32) -> u32 {
        self.nodes.insert_full(Node { track: LEAF, children: [value; 2] }).0 as u32
    }

    /// `track` must come before all that the children test.
    pub fn branch(&mut self, track: u32, children: [u32; 2]) -> Result<u32, Limit> {
        self.spend(1)?;
        if children[0] == children[1] {
            return Ok(children[0]);
        }
        Ok(self.nodes.insert_full(Node { track, children }).0 as u32)
    }

    /// As [`Builder::branch`], for any track.
    pub fn choose(&mut self, track: u32, children: [u32; 2]) -> Result<u32, Limit> {
        let [low, high] = children.map(|child| self.nodes[child as usize]);
        let top = low.track.min(high.track);
        let given = |bit| [low.given(children[0], top, bit), high.given(children[1], top, bit)];
        if track < top {
            return self.branch(track, children);
        } else if track == top {
            return self.branch(track, [given(0)[0], given(1)[1]]);
        } else if let Some(&known) = self.choices.get(&(track, children)) {
            return Ok(known);
        }
        let halves = [self.choose(track, given(0))?, self.choose(track, given(1))?];
        let node = self.branch(top, halves)?;
        self.choices.insert((track, children), node);
        Ok(node)
    }

    /// Copies diagrams with other tracks and values. Returns the new number of each node.
    pub fn copy(
        &mut self,
        nodes: &[Node],
        track: impl Fn(u32) -> u32,
        value: impl Fn(u32) -> u32,
    ) -> Result<Vec<u32>, Limit> {
        let mut copies: Vec<u32> = Vec::with_capacity(nodes.len());
        for node in nodes {
            copies.push(match node.value() {
                Some(old) => self.leaf(value(old)),
                None => self.choose(track(node.track), node.children.map(|child| copies[child as usize]))?,
            });
        }
        Ok(copies)
    }
}
