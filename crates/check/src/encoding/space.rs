//! The states that an NFA's subset construction could reach, as disjoint patterns.
//!
//! A space holds every reachable state for every choice of operands, so its size bounds κ.

use rustc_hash::FxHashMap;

use super::EncodeError;
use super::circuit::Circuit;
use super::nfa::{Nodes, SetPattern, SymbolicNfa, members, node, nodes_below};
use crate::automata::Special;
use crate::sat::Lit;
use crate::support::limits::Stop;

/// A space that takes more steps than this to list is given up on.
const MAX_STEPS: usize = 1 << 25;
/// Twins are looked for among at most this many states.
const MAX_COMPARED: u128 = 4096;

/// A state of the subset construction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum State {
    Special(Special),
    Set(Nodes),
}

pub struct StateSpace {
    all: Nodes,
    specials: Vec<Special>,
    patterns: Vec<SetPattern>,
}

impl StateSpace {
    pub fn of(nfa: &SymbolicNfa, stop: &Stop) -> Result<StateSpace, EncodeError> {
        StateSpace::within(MAX_STEPS, nfa, stop)
    }

    /// The special quotients that some allowed set stands for, and the allowed sets that stand for none.
    /// A set is allowed if it has one node of each group and no fact forbids it outright. This gives
    /// up after `steps` steps.
    pub fn within(steps: usize, nfa: &SymbolicNfa, stop: &Stop) -> Result<StateSpace, EncodeError> {
        let mut forbidden: Vec<SetPattern> =
            nfa.facts.iter().filter(|fact| fact.then == Lit::FALSE).map(|fact| fact.pattern).collect();
        let mut lister = Lister { patterns: Vec::new(), wanted: 1, steps: 0, most: steps, stop };
        let mut specials = Vec::new();
        for &(pattern, special) in &nfa.specials {
            lister.list(pattern, &nfa.groups, &forbidden);
            if lister.patterns.pop().is_some() {
                specials.extend([special, special.next()]);
            }
            forbidden.push(pattern);
        }
        specials.sort();
        specials.dedup();
        lister.wanted = usize::MAX;
        lister.list(SetPattern::default(), &nfa.groups, &forbidden);
        if lister.steps > lister.most {
            stop.check()?;
            return Err(EncodeError::TooManySets(nfa.nodes()));
        }
        Ok(StateSpace { all: nodes_below(nfa.nodes()), specials, patterns: lister.patterns })
    }

    /// The number of states; `u128::MAX` stands for that or more.
    pub fn size(&self) -> u128 {
        self.matching(SetPattern::default()).saturating_add(self.specials.len() as u128)
    }

    /// The most quotients that the states can be, for any operands: twins count once.
    pub fn quotients(&self, nfa: &SymbolicNfa, circuit: &mut Circuit) -> u128 {
        match self.twins(nfa, circuit) {
            Some(numbers) => numbers.into_iter().max().map_or(0, |last| last as u128 + 1),
            None => self.size(),
        }
    }

    /// For each of [`StateSpace::states`], a number from 0 on that it shares with its twins. It is
    /// `None` for a space too large to compare.
    ///
    /// Two states are *twins* if they are sure to agree in acceptance and in their successor under
    /// every letter, so they are one quotient. This numbers the different pairs of an acceptance
    /// literal and a `Successor`. For example, in the NFA of L* the extra node that accepts ε has no
    /// edges. If the initial node i is final too, {i} and {i, extra} are twins.
    pub fn twins(&self, nfa: &SymbolicNfa, circuit: &mut Circuit) -> Option<Vec<usize>> {
        if self.size() > MAX_COMPARED {
            return None;
        }
        let edges: Vec<OutEdges> = (0..nfa.nodes()).map(|i| OutEdges::of(nfa, i)).collect();
        let mut behaviours = FxHashMap::default();
        let mut numbers = Vec::new();
        for state in self.states() {
            let behaviour = match state {
                State::Special(special) => {
                    (Lit::from(special.is_final()), Successor::Special(special.next()))
                }
                State::Set(set) => (nfa.acceptance.literal(circuit, set), Successor::of(nfa, &edges, set)),
            };
            let unused = behaviours.len();
            numbers.push(*behaviours.entry(behaviour).or_insert(unused));
        }
        Some(numbers)
    }

    /// The number of sets, special quotients aside, that match `wanted`.
    pub fn matching(&self, wanted: SetPattern) -> u128 {
        let sizes = self
            .patterns
            .iter()
            .filter_map(|pattern| pattern.meet(wanted))
            .map(|pattern| self.free(pattern).count_ones());
        sizes.fold(0, |sum, bits| sum.saturating_add(2u128.saturating_pow(bits)))
    }

    fn free(&self, pattern: SetPattern) -> Nodes {
        self.all & !pattern.present & !pattern.absent
    }

    /// Every state, the special quotients first.
    pub fn states(&self) -> impl Iterator<Item = State> {
        let sets = self.patterns.iter().flat_map(|&pattern| {
            let free = self.free(pattern);
            let next = move |&part: &Nodes| (part != free).then(|| part.wrapping_sub(free) & free);
            std::iter::successors(Some(0), next).map(move |part| State::Set(pattern.present | part))
        });
        self.specials.iter().map(|&special| State::Special(special)).chain(sets)
    }
}

/// What is known of the edges out of a node, or out of all nodes of a set.
#[derive(Clone, Copy, Default)]
struct OutEdges {
    /// For each node that has an edge, the lowest node with just the same edges.
    representatives: Nodes,
    /// The nodes that every letter leads to, whatever the operands are.
    sure: Nodes,
    /// The nodes that some letter of some operands leads to.
    possible: Nodes,
}

impl OutEdges {
    fn of(nfa: &SymbolicNfa, from: usize) -> OutEdges {
        let has_same_edges = |other: usize| {
            (0..nfa.letters)
                .all(|x| (0..nfa.nodes()).all(|to| nfa.edge(other, x, to) == nfa.edge(from, x, to)))
        };
        let lowest = (0..from).find(|&other| has_same_edges(other)).unwrap_or(from);
        let possible = nfa.possible_successors(from);
        OutEdges {
            representatives: if possible == 0 { 0 } else { node(lowest) },
            sure: nfa.those(|to| (0..nfa.letters).all(|x| nfa.edge(from, x, to) == Lit::TRUE)),
            possible,
        }
    }
}

/// Where a state goes. Two states with equal values go to the same state under each letter.
#[derive(PartialEq, Eq, Hash)]
enum Successor {
    /// To this special quotient, under every letter.
    Special(Special),
    /// To the image of these nodes.
    ImageOf(Nodes),
}

impl Successor {
    /// The successor of `set`, given the `edges` out of each node.
    fn of(nfa: &SymbolicNfa, edges: &[OutEdges], set: Nodes) -> Successor {
        let mut out = OutEdges::default();
        for i in members(set) {
            out.representatives |= edges[i].representatives;
            out.sure |= edges[i].sure;
            out.possible |= edges[i].possible;
        }
        // An image becomes the special quotient of the first pattern that it matches. That quotient is
        // known if one pattern is sure to match, and the earlier ones that may match give the same.
        let mut earlier = None;
        for &(pattern, special) in &nfa.specials {
            let may_match = pattern.present & !out.possible == 0 && pattern.absent & out.sure == 0;
            if !may_match {
                continue;
            }
            if earlier.is_some_and(|earlier| earlier != special) {
                break;
            }
            let must_match = pattern.present & !out.sure == 0 && pattern.absent & out.possible == 0;
            if must_match {
                return Successor::Special(special);
            }
            earlier = Some(special);
        }
        Successor::ImageOf(out.representatives)
    }
}

/// Splits the sets into disjoint patterns, as a decision tree does.
struct Lister<'a> {
    patterns: Vec<SetPattern>,
    /// It stops once it has this many patterns.
    wanted: usize,
    steps: usize,
    /// It gives up after this many steps.
    most: usize,
    stop: &'a Stop,
}

impl Lister<'_> {
    /// Lists the sets that match `pattern`, have one node of each group and match nothing forbidden.
    fn list(&mut self, pattern: SetPattern, groups: &[Nodes], forbidden: &[SetPattern]) {
        let before = self.steps;
        self.steps += 1 + forbidden.len();
        if before >> 16 != self.steps >> 16 && self.stop.check().is_err() {
            self.most = 0;
        }
        if self.patterns.len() >= self.wanted || self.steps > self.most {
            return;
        }
        let undecided =
            |other: &SetPattern| (other.present | other.absent) & !(pattern.present | pattern.absent);
        let open: Vec<SetPattern> = forbidden.iter().copied().filter(|p| p.meet(pattern).is_some()).collect();
        let shortest = open.iter().map(undecided).min_by_key(|nodes| nodes.count_ones());
        let choices: Vec<SetPattern> = match (shortest, groups.first()) {
            // Every set that is left matches a forbidden pattern.
            (Some(0), _) => return,
            (_, Some(&group)) => members(group).map(|i| SetPattern::new(node(i), group & !node(i))).collect(),
            (None, None) => return self.patterns.push(pattern),
            // Branching on the forbidden pattern that is nearest to a decision keeps the tree small.
            (Some(nodes), None) => {
                let lowest = node(nodes.trailing_zeros() as usize);
                vec![SetPattern::new(lowest, 0), SetPattern::new(0, lowest)]
            }
        };
        for narrower in choices.into_iter().filter_map(|choice| choice.meet(pattern)) {
            self.list(narrower, groups.get(1..).unwrap_or_default(), &open);
        }
    }
}
