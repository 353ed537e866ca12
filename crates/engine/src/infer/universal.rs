//! Sets of nodes that accept every word, though no constant edge shows it: greatest fixed points.
//!
//! One kind is a single node that is sure to move to such a node. The other is a whole set whose
//! nodes are each sure to be entered from it, as all the states of a reversed DFA are.

use index_vec::IndexVec;

use super::moves::Move;
use super::theory::Exhausted;
use super::{Inference, Node, each};
use crate::encoding::nfa::{Nodes, SetPattern};

impl Inference<'_> {
    /// Removes the nodes that `stays` refuses from `set`, until it refuses none.
    fn greatest_subset(
        mut set: Nodes,
        stays: impl Fn(Node, Nodes) -> Result<bool, Exhausted>,
    ) -> Result<Nodes, Exhausted> {
        loop {
            let before = set;
            for i in each(before) {
                if !stays(i, set)? {
                    set &= !i.alone();
                }
            }
            if set == before {
                return Ok(set);
            }
        }
    }

    /// A small set of nodes that every letter leads back onto itself and that has one of `accepting`.
    fn whole_set(&self, nodes: Nodes, accepting: Nodes) -> Result<Option<Nodes>, Exhausted> {
        // The moves into each node, turned round.
        let mut entering: IndexVec<Node, Vec<Move>> = IndexVec::from(vec![Vec::new(); self.moves.len()]);
        for source in each(nodes) {
            for step in &self.moves[source] {
                entering[step.to].push(Move { when: step.when.clone(), to: source, with: 0 });
            }
        }
        let closed =
            |set| Self::greatest_subset(set, |i, set| self.theory.surely_into(&[], &entering[i], set));
        let mut whole = closed(nodes)?;
        if whole & accepting == 0 {
            return Ok(None);
        }
        for i in each(whole) {
            let smaller = closed(whole & !i.alone())?;
            if smaller & accepting != 0 {
                whole = smaller;
            }
        }
        Ok(Some(whole))
    }

    /// For each part of the acceptance condition, patterns of the sets from which it holds after
    /// every word. Each letter leads from such a set to another.
    pub(super) fn universal_sets(&self, nodes: Nodes) -> Result<Vec<Vec<SetPattern>>, Exhausted> {
        let mut by_part = Vec::new();
        for part in &self.accepting {
            let is_sure = |i: &Node| part[*i].iter().any(|way| way.when.is_empty());
            let accepting = each(nodes).filter(is_sure).map(Node::alone).sum();
            let single =
                Self::greatest_subset(accepting, |i, set| self.theory.surely_into(&[], &self.moves[i], set))?;
            let mut patterns: Vec<SetPattern> = each(single).map(|i| SetPattern::new(i.alone(), 0)).collect();
            let whole = self.whole_set(nodes & !single, accepting)?;
            patterns.extend(whole.map(|set| SetPattern::new(set, 0)));
            by_part.push(patterns);
        }
        Ok(by_part)
    }
}
