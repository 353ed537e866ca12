//! Symbolic automata: NFAs whose transitions are literals, with a Boolean test for acceptance.
//!
//! The states of such an NFA are called nodes, to keep "state" for the sets of them that the
//! subset construction reaches. Beside its transitions an NFA carries what is known about those
//! sets. What a description says of them is only a suggestion: a formula or a count uses the
//! statements of an [`Invariant`](super::invariant::Invariant) instead, which can be checked.

use super::circuit::Circuit;
use crate::automata::{Boolean, Special};
use crate::sat::Lit;

/// A set of nodes, one bit each.
pub type Nodes = u128;
pub const MAX_NODES: usize = Nodes::BITS as usize;

pub fn node(index: usize) -> Nodes {
    1 << index
}

pub fn nodes_below(count: usize) -> Nodes {
    !Nodes::MAX.unbounded_shl(count as u32)
}

pub fn members(mut set: Nodes) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// The sets that have all of `present` and none of `absent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SetPattern {
    pub present: Nodes,
    pub absent: Nodes,
}

impl SetPattern {
    pub fn new(present: Nodes, absent: Nodes) -> SetPattern {
        SetPattern { present, absent }
    }

    pub fn matches(self, set: Nodes) -> bool {
        set & self.present == self.present && set & self.absent == 0
    }

    /// The sets that match both, if there are any.
    pub fn meet(self, other: SetPattern) -> Option<SetPattern> {
        let both = SetPattern::new(self.present | other.present, self.absent | other.absent);
        (both.present & both.absent == 0).then_some(both)
    }

    /// The literals that say `vector` matches.
    pub fn literals(self, vector: &[Lit]) -> impl Iterator<Item = Lit> {
        members(self.present).map(|i| vector[i]).chain(members(self.absent).map(|i| !vector[i]))
    }
}

/// If a reachable set matches `pattern`, then `then` holds.
#[derive(Clone, Copy, Debug)]
pub struct Fact {
    pub pattern: SetPattern,
    pub then: Lit,
}

/// When a set of nodes accepts.
#[derive(Clone, Debug)]
pub enum Acceptance {
    /// It has one of these nodes, and that node's literal holds.
    Meets(Vec<(usize, Lit)>),
    Not(Box<Acceptance>),
    Both(Box<Acceptance>, Box<Acceptance>),
    /// Exactly one holds. Written with the others, it would double in size at each level.
    One(Box<Acceptance>, Box<Acceptance>),
}

impl Acceptance {
    pub fn negated(self) -> Acceptance {
        Acceptance::Not(Box::new(self))
    }

    pub fn combine(rule: Boolean, a: Acceptance, b: Acceptance) -> Acceptance {
        let both = |a, b| Acceptance::Both(Box::new(a), Box::new(b));
        match rule {
            Boolean::Intersection => both(a, b),
            Boolean::Difference => both(a, b.negated()),
            Boolean::Union => both(a.negated(), b.negated()).negated(),
            Boolean::SymmetricDifference => Acceptance::One(Box::new(a), Box::new(b)),
        }
    }

    pub fn shifted(&self, by: usize) -> Acceptance {
        match self {
            Acceptance::Meets(nodes) => {
                Acceptance::Meets(nodes.iter().map(|&(i, lit)| (i + by, lit)).collect())
            }
            Acceptance::Not(test) => test.shifted(by).negated(),
            Acceptance::Both(a, b) => {
                Acceptance::combine(Boolean::Intersection, a.shifted(by), b.shifted(by))
            }
            Acceptance::One(a, b) => {
                Acceptance::combine(Boolean::SymmetricDifference, a.shifted(by), b.shifted(by))
            }
        }
    }

    /// Whether `set` accepts, as a literal.
    pub fn literal(&self, circuit: &mut Circuit, set: Nodes) -> Lit {
        self.of_vector(circuit, &|i| Lit::from(set & node(i) != 0))
    }

    /// Whether the set accepts that has each node whose literal holds.
    pub fn of_vector(&self, circuit: &mut Circuit, has: &dyn Fn(usize) -> Lit) -> Lit {
        match self {
            Acceptance::Meets(nodes) => circuit.any_both(nodes.iter().map(|&(i, lit)| (has(i), lit))),
            Acceptance::Not(test) => !test.of_vector(circuit, has),
            Acceptance::Both(a, b) => {
                let both = [a.of_vector(circuit, has), b.of_vector(circuit, has)];
                circuit.and(both)
            }
            Acceptance::One(a, b) => {
                let [a, b] = [a, b].map(|test| test.of_vector(circuit, has));
                circuit.xor(a, b)
            }
        }
    }

    /// The statements "the set has an accepting node of this part", from left to right.
    pub fn parts(&self) -> Vec<&[(usize, Lit)]> {
        match self {
            Acceptance::Meets(nodes) => vec![nodes],
            Acceptance::Not(test) => test.parts(),
            Acceptance::Both(a, b) | Acceptance::One(a, b) => [a.parts(), b.parts()].concat(),
        }
    }

    /// Its value if that is sure, where `next_part` gives those of its parts in turn.
    pub fn decide(&self, next_part: &mut impl FnMut() -> Option<bool>) -> Option<bool> {
        match self {
            Acceptance::Meets(_) => next_part(),
            Acceptance::Not(test) => test.decide(next_part).map(|holds| !holds),
            Acceptance::Both(a, b) => match (a.decide(next_part), b.decide(next_part)) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (a, b) => a.and(b),
            },
            Acceptance::One(a, b) => a.decide(next_part).zip(b.decide(next_part)).map(|(a, b)| a != b),
        }
    }

    /// Whether `set` accepts, given the values of the literals.
    pub fn value(&self, holds: &impl Fn(Lit) -> bool, set: Nodes) -> bool {
        match self {
            Acceptance::Meets(nodes) => nodes.iter().any(|&(i, lit)| set & node(i) != 0 && holds(lit)),
            Acceptance::Not(test) => !test.value(holds, set),
            Acceptance::Both(a, b) => a.value(holds, set) && b.value(holds, set),
            Acceptance::One(a, b) => a.value(holds, set) != b.value(holds, set),
        }
    }
}

#[derive(Clone, Debug)]
pub struct SymbolicNfa {
    pub letters: usize,
    /// For each node, whether it is initial.
    pub initial: Vec<Lit>,
    pub(super) edges: Vec<Lit>,
    pub acceptance: Acceptance,
    /// Deterministic parts: each has exactly one initial node, each of its nodes has exactly one
    /// successor within it for each letter, and no edge enters it from outside.
    pub groups: Vec<Nodes>,
    pub facts: Vec<Fact>,
    /// A set that matches one of these patterns is replaced by the first such special quotient.
    pub specials: Vec<(SetPattern, Special)>,
    /// The reverse of a DFA whose states are all reachable. Then no letter takes two nodes to one.
    /// Different sets also accept different languages; a formula that assumes so only allows more.
    pub reversed_dfa: bool,
    /// For each node, those beside which it adds nothing and is left out of a set. They have no
    /// cycle. Empty if sets are not reduced.
    pub dominators: Vec<Nodes>,
}

impl SymbolicNfa {
    /// An NFA with no edges that accepts in the nodes whose literals hold.
    pub fn new(letters: usize, initial: Vec<Lit>, accepting: impl IntoIterator<Item = Lit>) -> SymbolicNfa {
        SymbolicNfa {
            letters,
            edges: vec![Lit::FALSE; letters * initial.len() * initial.len()],
            initial,
            acceptance: Acceptance::Meets(
                accepting.into_iter().enumerate().filter(|&(_, lit)| lit != Lit::FALSE).collect(),
            ),
            groups: Vec::new(),
            facts: Vec::new(),
            specials: Vec::new(),
            reversed_dfa: false,
            dominators: Vec::new(),
        }
    }

    pub fn nodes(&self) -> usize {
        self.initial.len()
    }

    pub fn edge(&self, from: usize, letter: usize, to: usize) -> Lit {
        self.edges[(letter * self.nodes() + from) * self.nodes() + to]
    }

    /// Sets every edge to `edge(from, letter, to)`.
    pub fn with_edges(mut self, mut edge: impl FnMut(usize, usize, usize) -> Lit) -> SymbolicNfa {
        let n = self.nodes();
        for (index, lit) in self.edges.iter_mut().enumerate() {
            *lit = edge(index / n % n, index / n / n, index % n);
        }
        self
    }

    /// Marks the whole NFA as one deterministic part, if `it_is`.
    pub fn deterministic_if(mut self, it_is: bool) -> SymbolicNfa {
        if it_is {
            self.groups = vec![nodes_below(self.nodes())];
        }
        self
    }

    pub fn is_deterministic(&self) -> bool {
        self.groups == [nodes_below(self.nodes())]
    }

    /// For each node, whether it accepts; `None` unless the NFA is a plain NFA.
    pub fn accepting(&self) -> Option<Vec<Lit>> {
        let Acceptance::Meets(nodes) = &self.acceptance else { return None };
        let mut accepting = vec![Lit::FALSE; self.nodes()];
        nodes.iter().for_each(|&(i, lit)| accepting[i] = lit);
        Some(accepting)
    }

    pub fn add_fact(&mut self, present: Nodes, absent: Nodes, then: Lit) {
        if then != Lit::TRUE && present & absent == 0 {
            self.facts.push(Fact { pattern: SetPattern::new(present, absent), then });
        }
    }

    /// Takes over what is known about `part`, whose nodes start at `offset` and behave as before.
    pub fn inherit(&mut self, part: &SymbolicNfa, offset: usize) {
        self.groups.extend(part.groups.iter().map(|group| group << offset));
        for Fact { pattern, then } in &part.facts {
            self.add_fact(pattern.present << offset, pattern.absent << offset, *then);
        }
    }

    /// The nodes that are `wanted`.
    pub fn those(&self, wanted: impl Fn(usize) -> bool) -> Nodes {
        (0..self.nodes()).filter(|&i| wanted(i)).map(node).sum()
    }

    /// The nodes that some letter may take `from` to.
    pub fn possible_successors(&self, from: usize) -> Nodes {
        self.those(|to| (0..self.letters).any(|x| self.edge(from, x, to) != Lit::FALSE))
    }

    /// `set` and every node that it may lead to.
    pub fn descendants(&self, set: Nodes) -> Nodes {
        let (mut all, mut fresh) = (0, set);
        while fresh != 0 {
            all |= fresh;
            fresh = members(fresh).fold(0, |next, i| next | self.possible_successors(i)) & !all;
        }
        all
    }

    /// The same NFA with no way into the nodes of `dead`.
    pub fn without(&self, dead: Nodes) -> SymbolicNfa {
        let mut trimmed = self
            .clone()
            .with_edges(|i, x, j| if dead & node(j) == 0 { self.edge(i, x, j) } else { Lit::FALSE });
        members(dead).for_each(|i| trimmed.initial[i] = Lit::FALSE);
        trimmed
    }

    /// `set` without the nodes that another of its nodes dominates.
    pub fn reduced(&self, set: Nodes) -> Nodes {
        let dominated = self.dominators.iter().enumerate().filter(|(_, above)| set & **above != 0);
        dominated.fold(set, |kept, (i, _)| kept & !node(i))
    }

    /// The same for a set that is given by literals.
    pub fn reduced_vector(&self, circuit: &mut Circuit, vector: &[Lit]) -> Vec<Lit> {
        let above = |i: usize| members(self.dominators.get(i).copied().unwrap_or(0)).map(|j| !vector[j]);
        let kept = |i: usize| {
            if above(i).next().is_none() { vector[i] } else { circuit.and(above(i).chain([vector[i]])) }
        };
        (0..vector.len()).map(kept).collect()
    }

    /// The special quotient that replaces `set`, if any.
    pub fn special(&self, set: Nodes) -> Option<Special> {
        self.specials.iter().find(|(pattern, _)| pattern.matches(set)).map(|&(_, special)| special)
    }
}
