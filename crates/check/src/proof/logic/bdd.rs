//! Multi-terminal binary decision diagrams (BDDs): functions from the bits of a letter to states.
//!
//! The BDDs are ordered and reduced, and share their nodes, so two of one [`Builder`] are the same
//! function exactly if they have the same number. A node's children have smaller numbers than it, and
//! test later tracks.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::support::limits::{Limit, Limits};

/// The track of a leaf, which comes after all others.
pub const LEAF: u32 = u32::MAX;
/// The memory that one step of a construction leaves in its tables, roughly.
const BYTES_PER_STEP: f64 = 96.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub track: u32,
    /// The nodes that follow the bits 0 and 1. A leaf has its value in both.
    pub children: [u32; 2],
}

impl Node {
    /// The value of a leaf, and `None` for any other node.
    pub fn value(self) -> Option<u32> {
        (self.track == LEAF).then_some(self.children[0])
    }

    /// The BDD that remains of this node, whose number is `own`, when `track` is fixed to `bit`. That
    /// track must not come after the node's own.
    pub fn cofactor(self, own: u32, track: u32, bit: usize) -> u32 {
        if self.track == track { self.children[bit] } else { own }
    }
}

/// BDDs under construction.
pub struct Builder<'a> {
    nodes: IndexSet<Node, FxBuildHasher>,
    /// The results of [`Builder::if_then_else`] so far.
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
            self.limits.memory.check_fits("deciding a step", BYTES_PER_STEP * self.steps as f64)?;
            self.limits.stop.check()?;
        }
        Ok(())
    }

    pub fn leaf(&mut self, value: u32) -> u32 {
        self.nodes.insert_full(Node { track: LEAF, children: [value; 2] }).0 as u32
    }

    /// The BDD that is `children[0]` where `track` is 0, and `children[1]` where it is 1. `track` must come
    /// before all that the children test.
    pub fn branch(&mut self, track: u32, children: [u32; 2]) -> Result<u32, Limit> {
        self.spend(1)?;
        if children[0] == children[1] {
            return Ok(children[0]);
        }
        Ok(self.nodes.insert_full(Node { track, children }).0 as u32)
    }

    /// As [`Builder::branch`], for a track that the children may test too, or that may come after theirs.
    pub fn if_then_else(&mut self, track: u32, children: [u32; 2]) -> Result<u32, Limit> {
        let [low, high] = children.map(|child| self.nodes[child as usize]);
        let top = low.track.min(high.track);
        if track < top {
            return self.branch(track, children);
        }
        if track == top {
            return self
                .branch(track, [low.cofactor(children[0], top, 0), high.cofactor(children[1], top, 1)]);
        }
        if let Some(&known) = self.choices.get(&(track, children)) {
            return Ok(known);
        }
        // The children's first track must be tested before `track`.
        let cofactors = |bit| [low.cofactor(children[0], top, bit), high.cofactor(children[1], top, bit)];
        let halves = [self.if_then_else(track, cofactors(0))?, self.if_then_else(track, cofactors(1))?];
        let node = self.branch(top, halves)?;
        self.choices.insert((track, children), node);
        Ok(node)
    }

    /// Copies BDDs into this builder, with `track(t)` for each track t and `value(v)` for each leaf v.
    /// Returns the new number of each node.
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
                None => {
                    self.if_then_else(track(node.track), node.children.map(|child| copies[child as usize]))?
                }
            });
        }
        Ok(copies)
    }
}
