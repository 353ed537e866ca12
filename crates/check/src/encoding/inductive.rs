//! The check that an invariant is inductive: it holds at the start, and every letter keeps it.
//!
//! Each way to fail speaks of one step under one letter, and becomes a literal.
//! `encodings/counting.md` argues that an invariant is true if no operands make one of them hold.

use super::circuit::{Circuit, UnaryCounter};
use super::invariant::{Invariant, guard_literal};
use super::nfa::{SymbolicNfa, members, node};
use super::operand::SymbolicDfa;
use crate::automata::Special;
use crate::sat::Lit;
use crate::support::limits::Limit;

/// A literal that holds if `invariant` fails for `described` at the start, or in the step under
/// `letter` from the set `source`.
///
/// `source` has a free variable for each node, and so stands for any set. The invariant must fit
/// `described` and its operands, `tables`.
pub fn violation(
    circuit: &mut Circuit,
    described: &SymbolicNfa,
    tables: &[SymbolicDfa],
    invariant: &Invariant,
    letter: usize,
    source: &[Lit],
) -> Result<Lit, Limit> {
    let nfa = invariant.apply(circuit, described, tables);
    let source = &source[..described.nodes()];
    let mut step = Step { circuit, nfa, invariant, letter, source, failures: Vec::new() };
    step.dead_nodes(described);
    step.simulation(tables)?;
    step.specials();
    step.excluded_patterns();
    step.groups();
    step.predecessors();
    step.circuit.check()?;
    Ok(step.circuit.or(step.failures))
}

/// One step of the subset construction, and the ways in which it can break the invariant.
struct Step<'a> {
    circuit: &'a mut Circuit,
    /// The NFA with the invariant applied.
    nfa: SymbolicNfa,
    invariant: &'a Invariant,
    letter: usize,
    source: &'a [Lit],
    failures: Vec<Lit>,
}

impl Step<'_> {
    fn fail_if(&mut self, all: impl IntoIterator<Item = Lit>) {
        self.failures.push(self.circuit.and(all));
    }

    /// For each part of the acceptance condition, whether node `i` accepts in it.
    fn accepts(&self, i: usize) -> Vec<Lit> {
        let mut by_part = Vec::new();
        for part in self.nfa.acceptance.parts() {
            let entry = part.iter().find(|&&(accepting, _)| accepting == i);
            by_part.push(entry.map_or(Lit::FALSE, |&(_, lit)| lit));
        }
        by_part
    }

    /// The set that the letter leads to from the source, before it is reduced.
    fn image(&mut self) -> Vec<Lit> {
        let mut image = Vec::new();
        for to in 0..self.nfa.nodes() {
            let ways =
                (0..self.nfa.nodes()).map(|from| (self.source[from], self.nfa.edge(from, self.letter, to)));
            image.push(self.circuit.any_both(ways));
        }
        image
    }

    /// A dead node never accepts, and leads only to dead nodes.
    fn dead_nodes(&mut self, described: &SymbolicNfa) {
        let dead = self.invariant.dead;
        for from in members(dead) {
            self.failures.extend(self.accepts(from));
            for to in 0..described.nodes() {
                if dead & node(to) == 0 {
                    self.failures.push(described.edge(from, self.letter, to));
                }
            }
        }
    }

    /// The higher node accepts where the lower one does, and answers each of its moves with a move
    /// to a node that simulates the target.
    fn simulation(&mut self, tables: &[SymbolicDfa]) -> Result<(), Limit> {
        let (nodes, letter) = (self.nfa.nodes(), self.letter);
        // For each node, those that simulate it, each with its guard. The first is the node itself.
        let mut above: Vec<Vec<(usize, Lit)>> = (0..nodes).map(|i| vec![(i, Lit::TRUE)]).collect();
        for (low, high, guard) in &self.invariant.simulation {
            above[*low].push((*high, guard_literal(self.circuit, guard, tables)));
        }
        for low in 0..nodes {
            for &(high, guard) in &above[low][1..] {
                for (low_accepts, high_accepts) in self.accepts(low).into_iter().zip(self.accepts(high)) {
                    self.fail_if([guard, low_accepts, !high_accepts]);
                }
                for to in 0..nodes {
                    let moves = self.nfa.edge(low, letter, to);
                    if moves == Lit::FALSE {
                        continue;
                    }
                    let answers =
                        above[to].iter().map(|&(better, holds)| (self.nfa.edge(high, letter, better), holds));
                    let is_answered = self.circuit.any_both(answers);
                    self.fail_if([guard, moves, !is_answered]);
                }
                self.circuit.check()?;
            }
        }
        Ok(())
    }

    /// Whether `set` has a pattern that is claimed for `special`.
    fn is_special(&mut self, set: &[Lit], special: Special) -> Lit {
        let mut ways = Vec::new();
        for &(pattern, claimed) in &self.invariant.specials {
            if claimed == special {
                ways.push(self.circuit.and(pattern.literals(set)));
            }
        }
        self.circuit.or(ways)
    }

    /// The sets of a special quotient agree with it in acceptance, and lead only to each other.
    fn specials(&mut self) {
        let source = self.source;
        let image = self.image();
        let accepts = self.nfa.acceptance.of_vector(self.circuit, &|i| source[i]);
        for special in [Special::Empty, Special::SigmaStar] {
            let before = self.is_special(source, special);
            let after = self.is_special(&image, special);
            self.fail_if([before, accepts.equals(!special.is_final())]);
            self.fail_if([before, !after]);
        }
    }

    /// Whether `set` has an excluded pattern whose guard holds.
    fn is_excluded(&mut self, set: &[Lit]) -> Lit {
        let mut ways = Vec::new();
        for fact in &self.nfa.facts {
            ways.push(self.circuit.and(fact.pattern.literals(set).chain([!fact.then])));
        }
        self.circuit.or(ways)
    }

    /// The initial set is not excluded, and neither is the image of a set that may be reached and
    /// is not special.
    fn excluded_patterns(&mut self) {
        let initial = self.nfa.reduced_vector(self.circuit, &self.nfa.initial);
        let image = self.image();
        let image = self.nfa.reduced_vector(self.circuit, &image);
        let at_first = self.is_excluded(&initial);
        let before = self.is_excluded(self.source);
        let after = self.is_excluded(&image);
        let mut conditions = Vec::new();
        for (pattern, _) in &self.nfa.specials {
            conditions.push(!self.circuit.and(pattern.literals(self.source)));
        }
        // By the check of the groups, every reached set has one node of each.
        for &group in &self.invariant.groups {
            let source = self.source;
            conditions.push(self.exactly_one(members(group).map(|i| source[i]).collect()));
        }
        conditions.extend([!before, after]);
        self.failures.push(at_first);
        self.fail_if(conditions);
    }

    /// Counts the true ones of `literals` up to two.
    fn count(&mut self, literals: Vec<Lit>) -> UnaryCounter {
        let mut counter = UnaryCounter::new(2);
        for lit in literals {
            counter.add(self.circuit, lit);
        }
        counter
    }

    fn exactly_one(&mut self, literals: Vec<Lit>) -> Lit {
        let counter = self.count(literals);
        self.circuit.and([counter.at_least(1), !counter.at_least(2)])
    }

    /// A group has one initial node, each of its nodes has one successor in it, and no other node has any.
    fn groups(&mut self) {
        for &group in &self.invariant.groups {
            let starts_once = self.exactly_one(members(group).map(|i| self.nfa.initial[i]).collect());
            self.failures.push(!starts_once);
            for from in 0..self.nfa.nodes() {
                let edges: Vec<Lit> = members(group).map(|to| self.nfa.edge(from, self.letter, to)).collect();
                if group & node(from) == 0 {
                    self.failures.extend(edges);
                } else {
                    let moves_once = self.exactly_one(edges);
                    self.failures.push(!moves_once);
                }
            }
        }
    }

    /// In a reversed DFA, the letter takes no two nodes to one.
    fn predecessors(&mut self) {
        if !self.invariant.reversed_dfa {
            return;
        }
        for to in 0..self.nfa.nodes() {
            let edges = (0..self.nfa.nodes()).map(|from| self.nfa.edge(from, self.letter, to)).collect();
            let counter = self.count(edges);
            self.failures.push(counter.at_least(2));
        }
    }
}
