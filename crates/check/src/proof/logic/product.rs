//! The product construction, for "and", "or" and "if and only if".

use rustc_hash::FxHashMap;

use super::Connective;
use super::automaton::{Automaton, Numbering};
use super::bdd::Builder;
use crate::support::limits::{Limit, Limits};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    /// A state of each factor.
    Pair([u32; 2]),
    /// One factor is in a sink that fixes this answer, whatever the other does.
    Decided(bool),
}

struct Product<'a> {
    factors: [&'a Automaton; 2],
    connective: Connective,
    builder: Builder<'a>,
    states: Numbering<State>,
    /// The results of [`Product::combine`] so far.
    combined: FxHashMap<[u32; 2], u32>,
}

impl Automaton {
    /// The minimal automaton that accepts a word if `connective` holds of the answers of `self` and `other`.
    pub(super) fn product(
        &self,
        connective: Connective,
        other: &Automaton,
        limits: &Limits,
    ) -> Result<Automaton, Limit> {
        let mut product = Product {
            factors: [self, other],
            connective,
            builder: Builder::new(limits),
            states: Numbering::from_iter([State::Pair([0, 0])]),
            combined: FxHashMap::default(),
        };
        let mut roots = Vec::new();
        let mut accepting = Vec::new();
        // Building the transitions of one state numbers the states that they lead to.
        while let Some(&state) = product.states.get_index(roots.len()) {
            match state {
                State::Pair([p, q]) => {
                    roots.push(product.combine([self.roots[p as usize], other.roots[q as usize]])?);
                    accepting.push(connective.apply(self.accepting[p as usize], other.accepting[q as usize]));
                }
                State::Decided(answer) => {
                    roots.push(product.leaf(state));
                    accepting.push(answer);
                }
            }
        }
        Automaton { nodes: product.builder.finish(), roots, accepting }.minimal(limits)
    }
}

impl Product<'_> {
    fn leaf(&mut self, state: State) -> u32 {
        self.builder.leaf(self.states.insert_full(state).0 as u32)
    }

    /// Given a BDD of each factor, the BDD that takes a letter to the pair of their states.
    fn combine(&mut self, pair: [u32; 2]) -> Result<u32, Limit> {
        let [left, right] = self.factors;
        let sinks = [left.sink_answer(pair[0]), right.sink_answer(pair[1])];
        match self.connective {
            Connective::And if sinks.contains(&Some(false)) => return Ok(self.leaf(State::Decided(false))),
            Connective::Or if sinks.contains(&Some(true)) => return Ok(self.leaf(State::Decided(true))),
            _ => {}
        }
        let a = left.nodes[pair[0] as usize];
        let b = right.nodes[pair[1] as usize];
        if let (Some(p), Some(q)) = (a.value(), b.value()) {
            return Ok(self.leaf(State::Pair([p, q])));
        }
        if let Some(&known) = self.combined.get(&pair) {
            return Ok(known);
        }
        let top = a.track.min(b.track);
        let cofactors = |bit| [a.cofactor(pair[0], top, bit), b.cofactor(pair[1], top, bit)];
        let children = [self.combine(cofactors(0))?, self.combine(cofactors(1))?];
        let node = self.builder.branch(top, children)?;
        self.combined.insert(pair, node);
        Ok(node)
    }
}
