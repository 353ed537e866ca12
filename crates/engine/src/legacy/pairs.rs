//! Co-reachable pairs: which nodes can be in one reduced set, as a least fixed point. The other
//! pairs are mutually exclusive.
//!
//! Where the two nodes stand for states of one operand, it also keeps whether those can be related
//! and whether they can be unrelated, each way round.

use super::moves::{Atom, Term, Variable};
use super::theory::Exhausted;
use super::{Inference, Node, each};
use crate::encoding::nfa::{Nodes, SetPattern};

/// What has been seen of one pair of nodes.
#[derive(Clone, Default)]
struct Pair {
    seen: bool,
    /// What held every time.
    always: Term,
}

pub struct CoReachable {
    nodes: usize,
    /// Each pair once, the lower node first. A node paired with itself says that it occurs.
    pairs: Vec<Pair>,
}

impl CoReachable {
    fn place(&self, a: Node, b: Node) -> usize {
        a.min(b).index() * self.nodes + a.max(b).index()
    }

    pub fn can_be(&self, a: Node, b: Node) -> bool {
        self.pairs[self.place(a, b)].seen
    }

    /// The patterns that no set has while their guards hold.
    pub fn excluded(&self, all: Nodes) -> Vec<(SetPattern, Term)> {
        let mut excluded = Vec::new();
        for (a, b) in each(all).flat_map(|a| each(all).filter(move |&b| a <= b).map(move |b| (a, b))) {
            let (Pair { seen, always }, both) =
                (&self.pairs[self.place(a, b)], SetPattern::new(a.alone() | b.alone(), 0));
            if !seen && (a == b || (self.can_be(a, a) && self.can_be(b, b))) {
                excluded.push((both, Term::new()));
            }
            excluded.extend(
                always.iter().map(|&(variable, value)| (both, Term::from_slice(&[(variable, 1 - value)]))),
            );
        }
        excluded
    }
}

impl Inference<'_> {
    /// What `given` shows of the relations between the states behind two nodes, constants aside.
    fn relations(&self, a: Node, b: Node, given: &[Atom]) -> Term {
        let both_ways =
            self.states_behind(a, b).flat_map(|(operand, p, q)| [(operand, p, q), (operand, q, p)]);
        let open = both_ways.filter(|&(operand, p, q)| self.theory.related(&[], operand, p, q).is_none());
        let atom = |(operand, p, q)| {
            Some((Variable::Related(operand, p, q), self.theory.related(given, operand, p, q)?.into()))
        };
        open.filter_map(atom).collect()
    }

    /// Notes that a set may have both nodes where `given` holds, and says whether that is new.
    fn meet(&self, co_reachable: &mut CoReachable, (a, b): (Node, Node), given: &[Atom]) -> bool {
        let place = co_reachable.place(a, b);
        let Pair { seen, always } = &mut co_reachable.pairs[place];
        if !std::mem::replace(seen, true) {
            *always = self.relations(a, b, given);
            return true;
        }
        let before = always.len();
        always.retain(|atom| self.theory.follows(given, *atom));
        always.len() < before
    }

    pub(super) fn co_reachable(&self, dominators: &[Nodes]) -> Result<CoReachable, Exhausted> {
        let size = self.moves.len();
        let mut co_reachable = CoReachable { nodes: size, pairs: vec![Pair::default(); size * size] };
        // Both nodes stay in a reduced set only if nothing that is sure to be in it dominates one.
        let survive = |a: Node, b: Node, sure: Nodes| {
            (dominators[a.index()] | dominators[b.index()]) & (sure | a.alone() | b.alone()) == 0
        };
        let mut waiting = Vec::new();
        for (a, b) in each(self.maybe_initial).flat_map(|a| each(self.maybe_initial).map(move |b| (a, b))) {
            let pair = (a, b);
            let starts = self.initial[a]
                .iter()
                .flat_map(|first| self.initial[b].iter().map(move |second| (first, second)));
            for (first, second) in starts.filter(|_| a <= b && survive(a, b, self.surely_initial)) {
                let is_new = self
                    .theory
                    .both(first, second)?
                    .is_some_and(|given| self.meet(&mut co_reachable, pair, &given));
                waiting.extend(is_new.then_some(pair));
            }
        }
        while let Some((a, b)) = waiting.pop() {
            let known = co_reachable.pairs[co_reachable.place(a, b)].always.clone();
            self.theory.spend(self.moves[a].len() * self.moves[b].len() / 16)?;
            for first in &self.moves[a] {
                let Some(so_far) = self.theory.both(&known, &first.when)? else { continue };
                for second in &self.moves[b] {
                    let pair = (first.to, second.to);
                    let Pair { seen, always } = &co_reachable.pairs[co_reachable.place(pair.0, pair.1)];
                    if (!seen || !always.is_empty())
                        && survive(pair.0, pair.1, first.with | second.with)
                        && let Some(given) = self.theory.both(&so_far, &second.when)?
                        && self.meet(&mut co_reachable, pair, &given)
                    {
                        waiting.push(pair);
                    }
                }
            }
        }
        Ok(co_reachable)
    }
}
