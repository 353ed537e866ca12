//! Projection, for "there is": one track is erased, and the subset construction makes the result
//! deterministic again.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Numbering};
use super::bdd::{Builder, LEAF};
use crate::support::limits::{Limit, Limits};

struct Subsets<'a> {
    source: &'a Automaton,
    /// The track that is erased.
    track: u32,
    builder: Builder<'a>,
    /// Each state is a set of states of `source`.
    states: Numbering<Vec<u32>>,
    /// The results of [`Subsets::merge`] so far.
    merged: FxHashMap<Vec<u32>, u32>,
}

impl Automaton {
    /// The minimal automaton that accepts a word if some bits on `track` make `self` accept it. The
    /// word may first be padded with zeros, since the value on `track` may reach past its end.
    pub(super) fn project(&self, track: u32, limits: &Limits) -> Result<Automaton, Limit> {
        let accepts = self.accepting_after_padding(track, limits)?;
        let mut subsets = Subsets {
            source: self,
            track,
            builder: Builder::new(limits),
            states: Numbering::from_iter([vec![0]]),
            merged: FxHashMap::default(),
        };
        let mut roots = Vec::new();
        while let Some(states) = subsets.states.get_index(roots.len()) {
            let members = states.iter().map(|&q| self.roots[q as usize]).collect();
            roots.push(subsets.merge(members)?);
        }
        let accepting = subsets.states.iter().map(|set| set.iter().any(|&q| accepts[q as usize])).collect();
        Automaton { nodes: subsets.builder.finish(), roots, accepting }.minimal(limits)
    }

    /// For each state, whether it accepts some word that has zeros on every track but `track`.
    fn accepting_after_padding(&self, track: u32, limits: &Limits) -> Result<Vec<bool>, Limit> {
        let mut accepts = self.accepting.clone();
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for q in (0..self.states()).rev() {
                if !accepts[q]
                    && (accepts[self.next(q, |_| false)] || accepts[self.next(q, |own| own == track)])
                {
                    accepts[q] = true;
                    has_changed = true;
                }
            }
            limits.stop.check()?;
        }
        Ok(accepts)
    }
}

impl Subsets<'_> {
    /// Given BDDs of the source, the BDD that takes a letter to the set of all their states, for
    /// either bit on the erased track.
    fn merge(&mut self, members: Vec<u32>) -> Result<u32, Limit> {
        let members = self.normalized(members);
        if let Some(&known) = self.merged.get(&members) {
            return Ok(known);
        }
        self.builder.spend(1 + members.len() / 8)?;
        let source = self.source;
        let node = |member: u32| source.nodes[member as usize];
        let top = members.iter().map(|&member| node(member).track).min().unwrap_or(LEAF);
        let merged = if top == LEAF {
            let states = members.iter().filter_map(|&member| node(member).value()).collect();
            self.builder.leaf(self.states.insert_full(states).0 as u32)
        } else {
            let cofactors =
                |bit| members.iter().map(|&member| node(member).cofactor(member, top, bit)).collect();
            let children = [self.merge(cofactors(0))?, self.merge(cofactors(1))?];
            self.builder.branch(top, children)?
        };
        self.merged.insert(members, merged);
        Ok(merged)
    }

    /// The same union of languages, as a sorted list in which no BDD begins with the erased track.
    fn normalized(&self, mut members: Vec<u32>) -> Vec<u32> {
        // A BDD tests a track at most once on a path, so its children need no second look.
        for index in 0..members.len() {
            let node = self.source.nodes[members[index] as usize];
            if node.track == self.track {
                members[index] = node.children[0];
                members.push(node.children[1]);
            }
        }
        // An accepting sink makes the other members idle, and a rejecting sink adds nothing.
        if let Some(&sink) = members.iter().find(|&&member| self.source.sink_answer(member) == Some(true)) {
            return vec![sink];
        }
        members.retain(|&member| self.source.sink_answer(member).is_none());
        members.sort_unstable();
        members.dedup();
        members
    }
}
