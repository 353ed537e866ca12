//! Symbolic automata: NFAs whose transitions are literals, with a Boolean test for acceptance.
//!
//! The states of such an NFA are called nodes, to keep "state" for the sets of them that the
//! subset construction reaches. Beside its transitions a machine carries what is known about those
//! sets. Every such statement must be true for all operands of the problem: a false one could
//! turn into a false "impossible".

use super::circuit::Circuit;
use crate::automata::Boolean;
use crate::problem::Special;
use crate::solver::Lit;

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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    pub present: Nodes,
    pub absent: Nodes,
}

impl Pattern {
    pub fn new(present: Nodes, absent: Nodes) -> Pattern {
        Pattern { present, absent }
    }

    pub fn matches(self, set: Nodes) -> bool {
        set & self.present == self.present && set & self.absent == 0
    }

    /// The sets that match both, if there are any.
    pub fn meet(self, other: Pattern) -> Option<Pattern> {
        let both = Pattern::new(self.present | other.present, self.absent | other.absent);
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
    pub pattern: Pattern,
    pub then: Lit,
}

/// When a set of nodes accepts.
#[derive(Clone, Debug)]
pub enum Test {
    /// It has one of these nodes, and that node's literal holds.
    Meets(Vec<(usize, Lit)>),
    Not(Box<Test>),
    Both(Box<Test>, Box<Test>),
    /// Exactly one holds. Written with the others, it would double in size at each level.
    One(Box<Test>, Box<Test>),
}

impl Test {
    pub fn not(self) -> Test {
        Test::Not(Box::new(self))
    }

    pub fn combine(rule: Boolean, a: Test, b: Test) -> Test {
        let both = |a, b| Test::Both(Box::new(a), Box::new(b));
        match rule {
            Boolean::Intersection => both(a, b),
            Boolean::Difference => both(a, b.not()),
            Boolean::Union => both(a.not(), b.not()).not(),
            Boolean::SymmetricDifference => Test::One(Box::new(a), Box::new(b)),
        }
    }

    pub fn shifted(&self, by: usize) -> Test {
        match self {
            Test::Meets(nodes) => Test::Meets(nodes.iter().map(|&(i, lit)| (i + by, lit)).collect()),
            Test::Not(test) => test.shifted(by).not(),
            Test::Both(a, b) => Test::combine(Boolean::Intersection, a.shifted(by), b.shifted(by)),
            Test::One(a, b) => Test::combine(Boolean::SymmetricDifference, a.shifted(by), b.shifted(by)),
        }
    }

    /// Whether `set` accepts, as a literal.
    pub fn literal(&self, circuit: &mut Circuit, set: Nodes) -> Lit {
        match self {
            Test::Meets(nodes) => circuit.or(nodes.iter().filter(|(i, _)| set & node(*i) != 0).map(|n| n.1)),
            Test::Not(test) => !test.literal(circuit, set),
            Test::Both(a, b) => {
                let both = [a.literal(circuit, set), b.literal(circuit, set)];
                circuit.and(both)
            }
            Test::One(a, b) => {
                let [a, b] = [a, b].map(|test| test.literal(circuit, set));
                circuit.xor(a, b)
            }
        }
    }

    /// Whether `set` accepts, given the values of the literals.
    pub fn value(&self, holds: &impl Fn(Lit) -> bool, set: Nodes) -> bool {
        match self {
            Test::Meets(nodes) => nodes.iter().any(|&(i, lit)| set & node(i) != 0 && holds(lit)),
            Test::Not(test) => !test.value(holds, set),
            Test::Both(a, b) => a.value(holds, set) && b.value(holds, set),
            Test::One(a, b) => a.value(holds, set) != b.value(holds, set),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Machine {
    pub letters: usize,
    /// For each node, whether it is initial.
    pub initial: Vec<Lit>,
    edges: Vec<Lit>,
    pub test: Test,
    /// Deterministic parts: each has exactly one initial node, each of its nodes has exactly one
    /// successor within it for each letter, and no edge enters it from outside.
    pub groups: Vec<Nodes>,
    pub facts: Vec<Fact>,
    /// A set that matches one of these patterns is replaced by the first such special quotient.
    pub specials: Vec<(Pattern, Special)>,
    /// The reverse of a DFA whose states are all reachable. Then each node has exactly one
    /// predecessor for each letter, and different sets accept different languages.
    pub reversed_dfa: bool,
}

impl Machine {
    /// A machine with no edges that accepts in the nodes whose literals hold.
    pub fn new(letters: usize, initial: Vec<Lit>, accepting: impl IntoIterator<Item = Lit>) -> Machine {
        Machine {
            letters,
            edges: vec![Lit::FALSE; letters * initial.len() * initial.len()],
            initial,
            test: Test::Meets(
                accepting.into_iter().enumerate().filter(|&(_, lit)| lit != Lit::FALSE).collect(),
            ),
            groups: Vec::new(),
            facts: Vec::new(),
            specials: Vec::new(),
            reversed_dfa: false,
        }
    }

    pub fn nodes(&self) -> usize {
        self.initial.len()
    }

    pub fn edge(&self, from: usize, letter: usize, to: usize) -> Lit {
        self.edges[(letter * self.nodes() + from) * self.nodes() + to]
    }

    /// Sets every edge to `edge(from, letter, to)`.
    pub fn with_edges(mut self, mut edge: impl FnMut(usize, usize, usize) -> Lit) -> Machine {
        let n = self.nodes();
        for (index, lit) in self.edges.iter_mut().enumerate() {
            *lit = edge(index / n % n, index / n / n, index % n);
        }
        self
    }

    /// Marks the whole machine as one deterministic part, if `it_is`.
    pub fn deterministic_if(mut self, it_is: bool) -> Machine {
        if it_is {
            self.groups = vec![nodes_below(self.nodes())];
        }
        self
    }

    pub fn is_deterministic(&self) -> bool {
        self.groups == [nodes_below(self.nodes())]
    }

    /// For each node, whether it accepts; `None` unless the machine is a plain NFA.
    pub fn accepting(&self) -> Option<Vec<Lit>> {
        let Test::Meets(nodes) = &self.test else { return None };
        let mut accepting = vec![Lit::FALSE; self.nodes()];
        nodes.iter().for_each(|&(i, lit)| accepting[i] = lit);
        Some(accepting)
    }

    pub fn add_fact(&mut self, present: Nodes, absent: Nodes, then: Lit) {
        if then != Lit::TRUE && present & absent == 0 {
            self.facts.push(Fact { pattern: Pattern::new(present, absent), then });
        }
    }

    /// Takes over what is known about `part`, whose nodes start at `offset` and behave as before.
    pub fn inherit(&mut self, part: &Machine, offset: usize) {
        self.groups.extend(part.groups.iter().map(|group| group << offset));
        for Fact { pattern, then } in &part.facts {
            self.add_fact(pattern.present << offset, pattern.absent << offset, *then);
        }
    }

    /// The special quotient that replaces `set`, if any.
    pub fn special(&self, set: Nodes) -> Option<Special> {
        self.specials.iter().find(|(pattern, _)| pattern.matches(set)).map(|&(_, special)| special)
    }
}
