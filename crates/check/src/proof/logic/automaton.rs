//! Complete deterministic automata that read one bit of each variable at each position.
//!
//! A set is the positions of its ones, and a number is the position of its first one. Letters of
//! zeros at the end of a word never change whether it is accepted. State 0 is initial.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Connective;
use super::diagram::{Builder, LEAF, Limits, Node};
use crate::support::limits::Limit;

type Numbering<T> = IndexSet<T, FxBuildHasher>;
type Built = Result<Automaton, Limit>;

#[derive(Clone, Debug)]
pub struct Automaton {
    nodes: Vec<Node>,
    /// For each state, the diagram of its transitions.
    moves: Vec<u32>,
    accepting: Vec<bool>,
}

impl Automaton {
    pub fn states(&self) -> usize {
        self.moves.len()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + 5 * self.states()
    }

    pub fn accepts(&self, state: usize) -> bool {
        self.accepting[state]
    }

    /// Where a letter leads that has `bit(track)` on each track.
    pub fn next(&self, state: usize, bit: impl Fn(u32) -> bool) -> usize {
        let mut node = self.nodes[self.moves[state] as usize];
        while node.track != LEAF {
            node = self.nodes[node.children[usize::from(bit(node.track))] as usize];
        }
        node.children[0] as usize
    }

    /// The automaton on two tracks, which may be the same, whose states are values of any kind.
    pub(super) fn explore<T: Copy + Eq + Hash>(
        tracks: [u32; 2],
        initial: T,
        next: impl Fn(T, bool, bool) -> T,
        accepts: impl Fn(T) -> bool,
        limits: &Limits,
    ) -> Built {
        let (mut builder, mut moves) = (Builder::new(limits), Vec::new());
        let mut states = Numbering::from_iter([initial]);
        while let Some(&state) = states.get_index(moves.len()) {
            let [low, high] = [false, true].map(|a| {
                let leaves = [false, true].map(|b| states.insert_full(next(state, a, b)).0 as u32);
                let leaves = leaves.map(|state| builder.leaf(state));
                builder.choose(tracks[1], leaves)
            });
            moves.push(builder.choose(tracks[0], [low?, high?])?);
        }
        let accepting = states.into_iter().map(accepts).collect();
        Automaton { nodes: builder.finish(), moves, accepting }.minimal(limits)
    }

    pub(super) fn negated(mut self) -> Automaton {
        self.accepting.iter_mut().for_each(|accepts| *accepts = !*accepts);
        self
    }

    /// Reads on `track(t)` what it read on t.
    pub(super) fn renamed(&self, track: impl Fn(u32) -> u32, limits: &Limits) -> Built {
        let mut builder = Builder::new(limits);
        let copies = builder.copy(&self.nodes, track, |state| state)?;
        let moves = self.moves.iter().map(|&root| copies[root as usize]).collect();
        Ok(Automaton { nodes: builder.finish(), moves, accepting: self.accepting.clone() })
    }

    /// Whether the node leads to a state that no letter leaves, and then whether that accepts.
    fn settled(&self, node: u32) -> Option<bool> {
        let state = self.nodes[node as usize].value()? as usize;
        (self.moves[state] == node).then(|| self.accepting[state])
    }

    /// Moore's algorithm. Classes are numbered by their first states, so state 0 stays initial.
    fn minimal(self, limits: &Limits) -> Built {
        let mut classes: Vec<u32> =
            self.accepting.iter().map(|&a| u32::from(a != self.accepting[0])).collect();
        loop {
            let mut builder = Builder::new(limits);
            let copies = builder.copy(&self.nodes, |track| track, |state| classes[state as usize])?;
            let mut kinds = Numbering::default();
            let kind = |(&root, &accepts): (&u32, &bool)| (copies[root as usize], accepts);
            let refined: Vec<u32> = (self.moves.iter().zip(&self.accepting))
                .map(|state| kinds.insert_full(kind(state)).0 as u32)
                .collect();
            if refined == classes {
                let (moves, accepting) = kinds.into_iter().unzip();
                return Ok(Automaton { nodes: builder.finish(), moves, accepting });
            }
            classes = refined;
            limits.stop.check()?;
        }
    }

    pub(super) fn product(&self, connective: Connective, other: &Automaton, limits: &Limits) -> Built {
        let mut product = Product {
            factors: [self, other],
            connective,
            builder: Builder::new(limits),
            states: Numbering::from_iter([Ok([0, 0])]),
            known: FxHashMap::default(),
        };
        let (mut moves, mut accepting) = (Vec::new(), Vec::new());
        while let Some(&state) = product.states.get_index(moves.len()) {
            let (root, accepts) = match state.map(|pair| pair.map(|q| q as usize)) {
                Ok([p, q]) => (
                    product.combine([self.moves[p], other.moves[q]])?,
                    connective.apply(self.accepting[p], other.accepting[q]),
                ),
                Err(settled) => (product.leaf(state), settled),
            };
            moves.push(root);
            accepting.push(accepts);
        }
        Automaton { nodes: product.builder.finish(), moves, accepting }.minimal(limits)
    }

    /// Accepts a word if some bits on `track` make `self` accept it, perhaps with zeros added.
    pub(super) fn project(&self, track: u32, limits: &Limits) -> Built {
        // The set on `track` may reach past the end of the word.
        let mut accepts = self.accepting.clone();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for q in (0..self.states()).rev() {
                if !accepts[q]
                    && [false, true].iter().any(|&bit| accepts[self.next(q, |t| bit && t == track)])
                {
                    (accepts[q], changed) = (true, true);
                }
            }
            limits.stop.check()?;
        }
        let mut subsets = Subsets {
            source: self,
            track,
            builder: Builder::new(limits),
            states: Numbering::from_iter([vec![0]]),
            known: FxHashMap::default(),
        };
        let mut moves = Vec::new();
        while let Some(states) = subsets.states.get_index(moves.len()) {
            let roots = states.iter().map(|&q| self.moves[q as usize]).collect();
            moves.push(subsets.merge(roots)?);
        }
        let accepting = subsets.states.iter().map(|set| set.iter().any(|&q| accepts[q as usize])).collect();
        Automaton { nodes: subsets.builder.finish(), moves, accepting }.minimal(limits)
    }
}

struct Product<'a> {
    factors: [&'a Automaton; 2],
    connective: Connective,
    builder: Builder<'a>,
    /// A state of each factor, or the answer once one factor has settled it.
    states: Numbering<Result<[u32; 2], bool>>,
    known: FxHashMap<[u32; 2], u32>,
}

impl Product<'_> {
    fn leaf(&mut self, state: Result<[u32; 2], bool>) -> u32 {
        self.builder.leaf(self.states.insert_full(state).0 as u32)
    }

    fn combine(&mut self, pair: [u32; 2]) -> Result<u32, Limit> {
        let decisive = self.connective == Connective::Or;
        if self.connective != Connective::Iff
            && (0..2).any(|side| self.factors[side].settled(pair[side]) == Some(decisive))
        {
            return Ok(self.leaf(Err(decisive)));
        }
        let [a, b] = [0, 1].map(|side| self.factors[side].nodes[pair[side] as usize]);
        if let (Some(p), Some(q)) = (a.value(), b.value()) {
            return Ok(self.leaf(Ok([p, q])));
        } else if let Some(&known) = self.known.get(&pair) {
            return Ok(known);
        }
        let top = a.track.min(b.track);
        let given = |bit| [a.given(pair[0], top, bit), b.given(pair[1], top, bit)];
        let halves = [self.combine(given(0))?, self.combine(given(1))?];
        let node = self.builder.branch(top, halves)?;
        self.known.insert(pair, node);
        Ok(node)
    }
}

struct Subsets<'a> {
    source: &'a Automaton,
    track: u32,
    builder: Builder<'a>,
    states: Numbering<Vec<u32>>,
    known: FxHashMap<Vec<u32>, u32>,
}

impl Subsets<'_> {
    /// The diagram of the set of states that any of `members` gives, for either bit on the track.
    fn merge(&mut self, mut members: Vec<u32>) -> Result<u32, Limit> {
        let source = self.source;
        let node = |member: u32| source.nodes[member as usize];
        for index in 0..members.len() {
            if let Node { track, children: [low, high] } = node(members[index])
                && track == self.track
            {
                members[index] = low;
                members.push(high);
            }
        }
        match members.iter().find(|&&member| source.settled(member) == Some(true)) {
            Some(&sure) => members = vec![sure],
            None => members.retain(|&member| source.settled(member).is_none()),
        }
        members.sort_unstable();
        members.dedup();
        if let Some(&known) = self.known.get(&members) {
            return Ok(known);
        }
        self.builder.spend(1 + members.len() / 8)?;
        let top = members.iter().map(|&member| node(member).track).min().unwrap_or(LEAF);
        let merged = if top == LEAF {
            let states = members.iter().filter_map(|&member| node(member).value()).collect();
            self.builder.leaf(self.states.insert_full(states).0 as u32)
        } else {
            let given = |bit| members.iter().map(|&member| node(member).given(member, top, bit)).collect();
            let halves = [self.merge(given(0))?, self.merge(given(1))?];
            self.builder.branch(top, halves)?
        };
        self.known.insert(members, merged);
        Ok(merged)
    }
}
