//! Hitting sets: which sets of nodes a reduced set must meet, always or when it has a given node: a greatest fixed point.
//!
//! Every set of nodes tried is closed under domination, so a set meets it after it is reduced if
//! it did before.

use super::moves::{Atom, Move};
use super::pairs::CoReachable;
use super::theory::Exhausted;
use super::{Inference, Node, each};
use crate::encoding::nfa::{Nodes, SetPattern};

/// Hitting sets that are not yet disproved.
struct Candidates {
    /// `with[i]` must be met by every reduced set that has node i.
    with: Vec<Vec<Nodes>>,
    /// These must be met by every reduced set.
    always: Vec<Nodes>,
}

struct ImpliedNodes<'a> {
    inference: &'a Inference<'a>,
    dominators: &'a [Nodes],
    co_reachable: &'a CoReachable,
    occurring: Nodes,
    /// For each node, the moves after which it may be in the reduced set, with their sources.
    entering: Vec<Vec<(Node, &'a Move)>>,
}

impl ImpliedNodes<'_> {
    fn closed(&self, mut set: Nodes) -> Nodes {
        loop {
            match each(set).fold(set, |more, i| more | self.dominators[i.index()]) {
                same if same == set => return set,
                more => set = more,
            }
        }
    }

    /// Each single node, each node's descendants, each deterministic part, and for node i the nodes that
    /// are entered together with i.
    fn candidates(&self) -> Candidates {
        let Inference { graph, groups, surely_initial, .. } = self.inference;
        let ranges = each(self.occurring).map(|i| graph.descendants(i.alone())).chain(groups.iter().copied());
        let common: Vec<Nodes> = each(self.occurring).map(Node::alone).chain(ranges).collect();
        let tidy = |sets: &mut dyn Iterator<Item = Nodes>, barred: Nodes| {
            let mut sets: Vec<Nodes> = sets
                .map(|set| self.closed(set & self.occurring))
                .filter(|set| *set != 0 && set & barred == 0)
                .collect();
            sets.sort_unstable();
            sets.dedup();
            sets
        };
        let of_node = |i: Node| {
            let at_first = if self.inference.maybe_initial & i.alone() != 0 { *surely_initial } else { 0 };
            let entered_with =
                self.entering[i.index()].iter().fold(at_first, |all, (_, step)| all | step.with);
            let sets = common.iter().copied().chain([entered_with & !i.alone()]);
            tidy(&mut sets.filter(|_| self.occurring & i.alone() != 0), i.alone())
        };
        Candidates {
            with: self.inference.moves.indices().map(of_node).collect(),
            always: tidy(&mut common.iter().copied(), 0),
        }
    }

    /// Whether each of `sources` is sure to lead into `wanted`.
    fn all_lead(
        &self,
        sources: impl Iterator<Item = Node>,
        given: &[Atom],
        wanted: Nodes,
    ) -> Result<bool, Exhausted> {
        let Inference { theory, moves, .. } = self.inference;
        for source in sources {
            if !theory.surely_into(given, &moves[source], wanted)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the nodes that always occur with `source` jointly have an edge into `wanted`. In a
    /// reversed DFA they may, though no single one is sure to.
    fn lead_together(
        &self,
        source: Node,
        given: &[Atom],
        wanted: Nodes,
        candidates: &Candidates,
    ) -> Result<bool, Exhausted> {
        let beside = candidates.with[source.index()].iter().chain(&candidates.always);
        let sure = beside.filter(|set| set.count_ones() == 1).fold(source.alone(), |all, one| all | one);
        if sure.count_ones() < 3 {
            return Ok(false);
        }
        let Inference { theory, moves, .. } = self.inference;
        theory.surely_into(given, each(sure).flat_map(|i| &moves[i]), wanted)
    }

    /// Unreachable patterns. A set that has the initial node i, and none of the nodes that are entered
    /// with i, must be the initial set; each pattern adds one difference from that set.
    fn only_at_first(&self) -> Vec<SetPattern> {
        let Inference { maybe_initial, surely_initial, .. } = self.inference;
        let is_kept = |i: &Node| self.dominators[i.index()] & surely_initial == 0;
        let initial: Nodes = each(*surely_initial).filter(is_kept).map(Node::alone).sum();
        let mut patterns = Vec::new();
        for i in each(if maybe_initial == surely_initial { initial } else { 0 }) {
            let entered_with: Vec<Nodes> =
                self.entering[i.index()].iter().map(|(_, step)| step.with & !i.alone()).collect();
            let absent = self.closed(entered_with.iter().fold(0, |all, set| all | set));
            if entered_with.contains(&0) || absent & initial != 0 {
                continue;
            }
            for j in each(self.occurring & !absent & !i.alone()) {
                patterns.push(match initial & j.alone() {
                    0 => SetPattern::new(i.alone() | j.alone(), absent),
                    _ => SetPattern::new(i.alone(), absent | j.alone()),
                });
            }
        }
        patterns
    }

    fn is_always_met(&self, wanted: Nodes, candidates: &Candidates) -> Result<bool, Exhausted> {
        for &met in candidates.always.iter().filter(|_| wanted & self.inference.surely_initial != 0) {
            if self.all_lead(each(met & self.occurring), &[], wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_implied_by(&self, i: Node, wanted: Nodes, candidates: &Candidates) -> Result<bool, Exhausted> {
        let Inference { maybe_initial, surely_initial, .. } = self.inference;
        if maybe_initial & i.alone() != 0 && (wanted | self.dominators[i.index()]) & surely_initial == 0 {
            return Ok(false);
        }
        'moves: for &(source, step) in
            self.entering[i.index()].iter().filter(|(_, step)| step.with & wanted == 0)
        {
            let beside = candidates.with[source.index()].iter().chain(&candidates.always).copied();
            for met in [source.alone()].into_iter().chain(beside) {
                if self.all_lead(
                    each(met).filter(|&other| self.co_reachable.can_be(source, other)),
                    &step.when,
                    wanted,
                )? {
                    continue 'moves;
                }
            }
            if !self.lead_together(source, &step.when, wanted, candidates)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Inference<'_> {
    /// The patterns of the sets that miss one of the hitting sets, and so are never reached.
    pub(super) fn implied_nodes(
        &self,
        dominators: &[Nodes],
        co_reachable: &CoReachable,
    ) -> Result<Vec<SetPattern>, Exhausted> {
        let occurring = self.moves.indices().filter(|&i| co_reachable.can_be(i, i)).map(Node::alone).sum();
        let mut entering = vec![Vec::new(); self.moves.len()];
        for (source, step) in
            each(occurring).flat_map(|source| self.moves[source].iter().map(move |step| (source, step)))
        {
            if dominators[step.to.index()] & step.with == 0 {
                entering[step.to.index()].push((source, step));
            }
        }
        let search = ImpliedNodes { inference: self, dominators, co_reachable, occurring, entering };
        let (mut candidates, mut shrunk) = (search.candidates(), true);
        while std::mem::take(&mut shrunk) {
            for index in (0..candidates.always.len()).rev() {
                if !search.is_always_met(candidates.always[index], &candidates)? {
                    candidates.always.remove(index);
                    shrunk = true;
                }
            }
            for i in each(occurring) {
                for index in (0..candidates.with[i.index()].len()).rev() {
                    if !search.is_implied_by(i, candidates.with[i.index()][index], &candidates)? {
                        candidates.with[i.index()].remove(index);
                        shrunk = true;
                    }
                }
            }
        }
        let with = each(occurring)
            .flat_map(|i| candidates.with[i.index()].iter().map(move |&set| SetPattern::new(i.alone(), set)));
        Ok(candidates
            .always
            .iter()
            .map(|&set| SetPattern::new(0, set))
            .chain(with)
            .chain(search.only_at_first())
            .collect())
    }
}
