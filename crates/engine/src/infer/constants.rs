//! What the constant edges of an NFA say about its sets, whatever the variables turn out to be.

use index_vec::IndexVec;

use super::{Node, each};
use crate::automata::Special;
use crate::encoding::nfa::{Acceptance, Nodes, SetPattern, SymbolicNfa, node, nodes_below};
use crate::sat::Lit;

/// Beyond this many patterns for a test, the rest are dropped, which only loses precision.
const MAX_PATTERNS: usize = 64;

/// The edges of an NFA that are not the constant false, and those that are the constant true.
pub struct Graph {
    pub all: Nodes,
    /// Where some letter may take each node.
    possible: IndexVec<Node, Nodes>,
    /// For each letter, where it is sure to take each node.
    sure: Vec<IndexVec<Node, Nodes>>,
}

fn fixed_point(mut set: Nodes, step: impl Fn(Nodes) -> Nodes) -> Nodes {
    loop {
        match step(set) {
            same if same == set => return set,
            other => set = other,
        }
    }
}

fn image(successors: &IndexVec<Node, Nodes>, set: Nodes) -> Nodes {
    each(set).fold(0, |image, from| image | successors[from])
}

fn preimage(successors: &IndexVec<Node, Nodes>, set: Nodes) -> Nodes {
    successors.iter_enumerated().filter(|(_, to)| **to & set != 0).map(|(from, _)| from.alone()).sum()
}

/// The nodes of a part whose literal for acceptance is `wanted`.
fn accepting(part: &[(usize, Lit)], wanted: impl Fn(Lit) -> bool) -> Nodes {
    part.iter().filter(|(_, lit)| wanted(*lit)).map(|&(i, _)| node(i)).sum()
}

impl Graph {
    pub fn of(nfa: &SymbolicNfa) -> Graph {
        let nodes = || 0..nfa.nodes();
        let sure = |x| nodes().map(|i| nfa.those(|j| nfa.edge(i, x, j) == Lit::TRUE)).collect();
        Graph {
            all: nodes_below(nfa.nodes()),
            possible: nodes().map(|i| nfa.possible_successors(i)).collect(),
            sure: (0..nfa.letters).map(sure).collect(),
        }
    }

    /// The nodes that every letter is sure to lead to from `set`.
    fn sure_successors(&self, set: Nodes) -> Nodes {
        self.sure.iter().fold(self.all, |common, by_letter| common & image(by_letter, set))
    }

    /// `set` and every node that it may lead to.
    pub fn descendants(&self, set: Nodes) -> Nodes {
        fixed_point(set, |set| set | image(&self.possible, set))
    }

    /// The nodes from which `part` may accept some word.
    fn live(&self, part: &[(usize, Lit)]) -> Nodes {
        fixed_point(accepting(part, |lit| lit != Lit::FALSE), |set| set | preimage(&self.possible, set))
    }

    /// The nodes from which `part` is sure to accept every word.
    fn universal(&self, part: &[(usize, Lit)]) -> Nodes {
        let stay = |set| self.sure.iter().fold(set, |kept, by_letter| kept & preimage(by_letter, set));
        fixed_point(accepting(part, |lit| lit == Lit::TRUE), stay)
    }

    /// The nodes that cannot affect `test`.
    pub fn dead(&self, test: &Acceptance) -> Nodes {
        test.parts().into_iter().fold(self.all, |dead, part| dead & !self.live(part))
    }

    /// Patterns of sets from which `test` fails after every word, and those from which it holds.
    /// `universal` gives, for each part in turn, patterns to use in place of the constant edges' own.
    fn settled(
        &self,
        test: &Acceptance,
        universal: &mut dyn Iterator<Item = Vec<SetPattern>>,
    ) -> [Vec<SetPattern>; 2] {
        let both = |a: &[SetPattern], b: &[SetPattern]| -> Vec<SetPattern> {
            a.iter().flat_map(|p| b.iter().filter_map(|&q| p.meet(q))).take(MAX_PATTERNS).collect()
        };
        let either =
            |a: Vec<SetPattern>, b: Vec<SetPattern>| a.into_iter().chain(b).take(MAX_PATTERNS).collect();
        match test {
            Acceptance::Meets(part) => [
                vec![SetPattern::new(0, self.live(part))],
                universal.next().unwrap_or_else(|| {
                    each(self.universal(part)).map(|i| SetPattern::new(i.alone(), 0)).collect()
                }),
            ],
            Acceptance::Not(test) => {
                let [fails, holds] = self.settled(test, universal);
                [holds, fails]
            }
            Acceptance::Both(a, b) => {
                let [[a_fails, a_holds], [b_fails, b_holds]] =
                    [a, b].map(|test| self.settled(test, universal));
                [either(a_fails, b_fails), both(&a_holds, &b_holds)]
            }
            Acceptance::One(a, b) => {
                let [a, b] = [a, b].map(|test| self.settled(test, universal));
                [0, 1].map(|unlike| either(both(&a[0], &b[unlike]), both(&a[1], &b[1 - unlike])))
            }
        }
    }

    /// The sets that are the quotient ∅, and those that are Σ*.
    pub fn specials(&self, test: &Acceptance) -> Vec<(SetPattern, Special)> {
        self.specials_with(test, Vec::new())
    }

    /// The same, given for each part of `test` the patterns of the sets from which it always holds.
    pub fn specials_with(
        &self,
        test: &Acceptance,
        universal: Vec<Vec<SetPattern>>,
    ) -> Vec<(SetPattern, Special)> {
        let kinds = self
            .settled(test, &mut universal.into_iter())
            .into_iter()
            .zip([Special::Empty, Special::SigmaStar]);
        kinds
            .flat_map(|(patterns, special)| patterns.into_iter().map(move |pattern| (pattern, special)))
            .collect()
    }
}

/// The dead nodes that [`complete`] leaves out, so that sets do not differ in them alone. A
/// deterministic part keeps its own, since it must always be in some node.
pub fn left_out(nfa: &SymbolicNfa) -> Nodes {
    let grouped = nfa.groups.iter().fold(0, |all, group| all | group);
    if nfa.specials.is_empty() { Graph::of(nfa).dead(&nfa.acceptance) & !grouped } else { 0 }
}

/// Adds the special quotients, unless the description has its own, and the facts that follow from
/// the constants.
pub fn complete(nfa: &SymbolicNfa) -> SymbolicNfa {
    let dead = left_out(nfa);
    let mut nfa = nfa.without(dead);
    nfa.facts.retain(|fact| fact.pattern.absent & dead == 0);
    let graph = Graph::of(&nfa);
    if nfa.specials.is_empty() {
        nfa.specials = graph.specials(&nfa.acceptance);
    }
    let may_occur = graph.descendants(nfa.those(|i| nfa.initial[i] != Lit::FALSE));
    let surely_initial = nfa.those(|i| nfa.initial[i] == Lit::TRUE);
    let always = fixed_point(surely_initial, |set| set & graph.sure_successors(set));
    each(graph.all & !may_occur).for_each(|i| nfa.add_fact(i.alone(), 0, Lit::FALSE));
    each(always).for_each(|i| nfa.add_fact(0, i.alone(), Lit::FALSE));

    let never_entered =
        each(may_occur & !image(&graph.possible, may_occur)).map(|i| SetPattern::new(i.alone(), 0));
    let always_entered = each(graph.sure_successors(always) & !always).map(|i| SetPattern::new(0, i.alone()));
    never_entered.chain(always_entered).for_each(|pattern| only_initial(&mut nfa, pattern));
    nfa
}

/// No letter can have produced a set of this pattern, so such a set is the initial one.
fn only_initial(nfa: &mut SymbolicNfa, SetPattern { present, absent }: SetPattern) {
    for j in each(nodes_below(nfa.nodes())) {
        let is_initial = nfa.initial[j.index()];
        nfa.add_fact(present | j.alone(), absent, is_initial);
        nfa.add_fact(present, absent | j.alone(), !is_initial);
    }
}
