//! Which nodes add nothing beside another: a simulation whose pairs may have guards.
//!
//! "j simulates i where the guard holds" says that j accepts, in every part of the test, where i
//! does, and answers each move of i with a move to a node that simulates its target. The guards
//! tried relate the states of the operands that the two nodes stand for.

use super::moves::{Atom, Move, Term, Variable, merged};
use super::theory::Exhausted;
use super::{Inference, Node, each};
use crate::encoding::nfa::Nodes;

/// For each pair of nodes, the guards under which the second is still taken to simulate the first.
struct Candidates {
    nodes: usize,
    guards: Vec<Vec<Term>>,
}

impl Candidates {
    fn place(&self, low: Node, high: Node) -> usize {
        low.index() * self.nodes + high.index()
    }
}

impl Inference<'_> {
    /// No guard, and each way to relate, in each operand, the two states behind the nodes.
    fn guards(&self, low: Node, high: Node) -> Vec<Term> {
        let mut guards = vec![Term::new()];
        for (operand, p, q) in self.states_behind(low, high) {
            let options = [(p, q), (q, p)].map(|(p, q)| match self.theory.related(&[], operand, p, q) {
                Some(holds) => holds.then(Term::new),
                None => Some(Term::from_slice(&[(Variable::Related(operand, p, q), 1)])),
            });
            guards = guards
                .iter()
                .flat_map(|guard| options.iter().flatten().filter_map(|more| merged(guard, more)))
                .collect();
        }
        guards.push(Term::new());
        guards.sort();
        guards.dedup();
        guards
    }

    fn accepts_as_much(&self, low: Node, high: Node, guard: &Term) -> Result<bool, Exhausted> {
        for part in &self.accepting {
            for Move { when, .. } in &part[low] {
                if let Some(given) = self.theory.both(guard, when)?
                    && !self.theory.surely_into(&given, &part[high], Nodes::MAX)?
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn answers(
        &self,
        low: Node,
        high: Node,
        guard: &Term,
        candidates: &Candidates,
    ) -> Result<bool, Exhausted> {
        for Move { when, to, .. } in &self.moves[low] {
            let simulates = |answer: Node, given: &[Atom]| {
                let holds = |guard: &Term| guard.iter().all(|&atom| self.theory.follows(given, atom));
                answer == *to || candidates.guards[candidates.place(*to, answer)].iter().any(holds)
            };
            let may_simulate = |answer: &&Move| {
                answer.to == *to || !candidates.guards[candidates.place(*to, answer.to)].is_empty()
            };
            if let Some(given) = self.theory.both(guard, when)?
                && !self.theory.surely(&given, self.moves[high].iter().filter(may_simulate), &simulates)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The greatest such simulation on `nodes`: each pair of different nodes with its guard.
    pub(super) fn simulation(&self, nodes: Nodes) -> Result<Vec<(Node, Node, Term)>, Exhausted> {
        // Nodes of one deterministic part are never in one set, and no other pair leads to theirs.
        let rivals = |low: Node| {
            self.groups.iter().copied().find(|group| group & low.alone() != 0).unwrap_or(low.alone())
        };
        let pairs = || each(nodes).flat_map(|low| each(nodes & !rivals(low)).map(move |high| (low, high)));
        let size = self.moves.len();
        let mut candidates = Candidates { nodes: size, guards: vec![Vec::new(); size * size] };
        for (low, high) in pairs() {
            let place = candidates.place(low, high);
            for guard in self.guards(low, high) {
                if self.accepts_as_much(low, high, &guard)? {
                    candidates.guards[place].push(guard);
                }
            }
        }
        let mut shrunk = true;
        while std::mem::take(&mut shrunk) {
            for (low, high) in pairs() {
                let place = candidates.place(low, high);
                for index in (0..candidates.guards[place].len()).rev() {
                    if !self.answers(low, high, &candidates.guards[place][index], &candidates)? {
                        candidates.guards[place].remove(index);
                        shrunk = true;
                    }
                }
            }
        }
        let of_pair = |(low, high)| {
            let guards = &candidates.guards[candidates.place(low, high)];
            // The empty guard comes first, and makes the others needless.
            let needed = if guards.first().is_some_and(|guard| guard.is_empty()) { 1 } else { guards.len() };
            guards[..needed].iter().map(move |guard| (low, high, guard.clone()))
        };
        Ok(pairs().flat_map(of_pair).collect())
    }
}
