//! The edges of an NFA under one letter, each with the choices in the operands that give it.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Node;
use crate::encoding::circuit::Circuit;
use crate::encoding::nfa::{Nodes, SymbolicNfa};
use crate::encoding::operand::SymbolicDfa;
use crate::sat::Lit;

/// A gate with more terms than this is taken as a variable of its own, which only loses precision.
const MAX_TERMS: usize = 256;

/// Something about the operands. The first field is the operand, and the others are its states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    /// Where the letter takes the state.
    Target(u8, u8),
    Final(u8, u8),
    Related(u8, u8, u8),
    /// Any other variable of the circuit.
    Other(u32),
}

/// A variable with its value: a state, or 0 and 1 for false and true.
pub type Atom = (Variable, u8);
/// A conjunction of atoms, with no variable twice.
pub type Term = SmallVec<[Atom; 6]>;

/// Both terms together, unless they disagree.
#[inline]
pub fn merged(a: &[Atom], b: &[Atom]) -> Option<Term> {
    let mut both = Term::from_slice(a);
    for &(variable, value) in b {
        match a.iter().find(|atom| atom.0 == variable) {
            Some(&(_, other)) if other != value => return None,
            Some(_) => {}
            None => both.push((variable, value)),
        }
    }
    Some(both)
}

#[derive(Clone, Debug)]
pub struct Move {
    pub when: Term,
    pub to: Node,
    /// The nodes that its source is sure to lead to whenever it is taken, `to` among them.
    pub with: Nodes,
}

/// Writes literals as disjunctions of terms.
pub struct Unfolder<'a> {
    gates: FxHashMap<Lit, &'a [Lit]>,
    known: FxHashMap<Lit, Vec<Term>>,
}

impl<'a> Unfolder<'a> {
    /// The transitions are those of the first letter.
    pub fn new(circuit: &'a Circuit, tables: &[SymbolicDfa]) -> Unfolder<'a> {
        let mut known = FxHashMap::default();
        let mut name = |lit: Lit, atom: Atom| drop(known.insert(lit, vec![smallvec![atom]]));
        for (operand, table) in (0..).zip(tables) {
            for (p, q) in table.pairs() {
                let (first, second) = (p.index() as u8, q.index() as u8);
                name(table.next[p][0][q], (Variable::Target(operand, first), second));
                for value in [false, true] {
                    name(table.finals[p].equals(value), (Variable::Final(operand, first), value.into()));
                    if let Some(related) = table.related.get(p) {
                        name(
                            related[q].equals(value),
                            (Variable::Related(operand, first, second), value.into()),
                        );
                    }
                }
            }
        }
        known.extend([(Lit::TRUE, vec![Term::new()]), (Lit::FALSE, Vec::new())]);
        Unfolder { gates: circuit.gates().collect(), known }
    }

    /// The literal holds exactly when one of the terms does.
    pub fn terms(&mut self, lit: Lit) -> Vec<Term> {
        self.unfold(lit, 0)
    }

    fn unfold(&mut self, lit: Lit, depth: usize) -> Vec<Term> {
        if let Some(terms) = self.known.get(&lit) {
            return terms.clone();
        }
        let gate = self.gates.get(&lit.equals(lit.is_positive())).copied().filter(|_| depth < 24);
        let unfolded = gate.and_then(|inputs| {
            let start = if lit.is_positive() { Vec::new() } else { vec![Term::new()] };
            inputs.iter().try_fold(start, |so_far, &input| {
                let more = self.unfold(input.equals(lit.is_positive()), depth + 1);
                match lit.is_positive() {
                    true => (so_far.len() + more.len() <= MAX_TERMS).then(|| [so_far, more].concat()),
                    false => (so_far.len() * more.len() <= MAX_TERMS).then(|| {
                        so_far.iter().flat_map(|a| more.iter().filter_map(|b| merged(a, b))).collect()
                    }),
                }
            })
        });
        let whole = || vec![smallvec![(Variable::Other(lit.variable() as u32), lit.is_positive().into())]];
        self.known.entry(lit).or_insert(unfolded.unwrap_or_else(whole)).clone()
    }

    /// The moves of each node under the first letter.
    pub fn moves(&mut self, nfa: &SymbolicNfa) -> IndexVec<Node, Vec<Move>> {
        let of_node = |from: usize| {
            let edges = (0..nfa.nodes()).filter(|&to| nfa.edge(from, 0, to) != Lit::FALSE);
            let edges: Vec<(Node, Term)> = edges
                .flat_map(|to| {
                    self.terms(nfa.edge(from, 0, to)).into_iter().map(move |when| (Node::new(to), when))
                })
                .collect();
            let with = |when: &Term| {
                let sure = edges.iter().filter(|(_, other)| other.iter().all(|atom| when.contains(atom)));
                sure.fold(0, |all, (to, _)| all | to.alone())
            };
            edges.iter().map(|(to, when)| Move { when: when.clone(), to: *to, with: with(when) }).collect()
        };
        (0..nfa.nodes()).map(of_node).collect()
    }
}
