//! First-order formulas over operands with a few states, as propositional clauses.
//!
//! The finder guesses at these sizes, where every question is decided, and quickly.

use kappasat_check::upper::logic::{Formula, Predicate, Signature, Term, VARIABLES, Variable};
use kappasat_check::upper::operand::{Shape, Size};
use rustc_hash::FxHashMap;

use crate::encoding::circuit::Circuit;
use crate::sat::Lit;
use crate::support::limits::Limits;

type Assignment = [usize; VARIABLES];

/// The states of one operand. The named ones come first.
struct Domain {
    /// Whether the operand has this state, so that one formula covers all the smaller sizes too.
    exists: Vec<Lit>,
    /// `next[p][q]` says that the letter takes p to q.
    next: Vec<Vec<Lit>>,
}

pub struct Bounded<'a> {
    pub circuit: Circuit,
    signature: &'a Signature,
    domains: Vec<Domain>,
    atoms: FxHashMap<(Predicate, Vec<usize>), Lit>,
}

impl<'a> Bounded<'a> {
    /// Each operand has at most `others` states that are not named, or one more if it is open which are final.
    pub fn new(signature: &'a Signature, shapes: &[Shape], others: usize, limits: &Limits) -> Bounded<'a> {
        let mut circuit = Circuit::new(limits.clone());
        let mut domains = Vec::new();
        for shape in shapes {
            let mut states = shape.named.len() + others + usize::from(shape.others_final.is_none());
            if let Size::Exactly(only) = shape.size {
                states = states.min(only);
            }
            let mut exists = vec![Lit::TRUE; shape.named.len()];
            while exists.len() < states {
                let state = circuit.variable();
                circuit.implies([state], exists.last().copied());
                exists.push(state);
            }
            let next: Vec<Vec<Lit>> = (0..states).map(|_| circuit.variables(states)).collect();
            for row in &next {
                circuit.exactly_one(row);
                row.iter().zip(&exists).for_each(|(&enters, &state)| circuit.implies([enters], [state]));
            }
            domains.push(Domain { exists, next });
        }
        Bounded { circuit, signature, domains, atoms: FxHashMap::default() }
    }

    pub fn assert(&mut self, sentence: &Formula) {
        self.assert_if(&[], sentence, true, [0; VARIABLES]);
    }

    pub fn assert_under(&mut self, switch: Lit, sentence: &Formula) {
        self.assert_if(&[switch], sentence, true, [0; VARIABLES]);
    }

    pub fn sentence(&mut self, sentence: &Formula) -> Lit {
        self.literal(sentence, [0; VARIABLES])
    }

    /// If all of `guard` holds, `formula` has this value. An axiom becomes clauses with no gates.
    fn assert_if(&mut self, guard: &[Lit], formula: &Formula, value: bool, assignment: Assignment) {
        match formula {
            Formula::Not(inner) => self.assert_if(guard, inner, !value, assignment),
            Formula::And(parts) if value => {
                parts.iter().for_each(|part| self.assert_if(guard, part, true, assignment))
            }
            Formula::And(parts) if !parts.is_empty() => {
                let mut guard = guard.to_vec();
                for part in &parts[..parts.len() - 1] {
                    guard.push(self.literal(part, assignment));
                }
                self.assert_if(&guard, &parts[parts.len() - 1], false, assignment);
            }
            Formula::ForAll(bound, body) if value => {
                for (exist, assignment) in self.assignments(bound, assignment) {
                    self.assert_if(&[guard, &exist].concat(), body, true, assignment);
                }
            }
            Formula::Holds(predicate, arguments) => {
                for (conditions, states) in self.values(arguments, assignment) {
                    let atom = self.atom(*predicate, states);
                    self.circuit.implies([guard, &conditions].concat(), [atom.equals(value)]);
                }
            }
            _ => {
                let lit = self.literal(formula, assignment);
                self.circuit.implies(guard.iter().copied(), [lit.equals(value)]);
            }
        }
    }

    fn literal(&mut self, formula: &Formula, assignment: Assignment) -> Lit {
        let mut ways = Vec::new();
        match formula {
            Formula::Equal(a, b) => {
                for (conditions, states) in self.values(&[a.clone(), b.clone()], assignment) {
                    if states[0] == states[1] {
                        ways.push(self.circuit.and(conditions));
                    }
                }
                self.circuit.or(ways)
            }
            Formula::Holds(predicate, arguments) => {
                for (mut conditions, states) in self.values(arguments, assignment) {
                    conditions.push(self.atom(*predicate, states));
                    ways.push(self.circuit.and(conditions));
                }
                self.circuit.or(ways)
            }
            Formula::Not(inner) => !self.literal(inner, assignment),
            Formula::And(parts) => {
                ways.extend(parts.iter().map(|part| self.literal(part, assignment)));
                self.circuit.and(ways)
            }
            Formula::ForAll(bound, body) => {
                for (mut conditions, assignment) in self.assignments(bound, assignment) {
                    conditions.push(!self.literal(body, assignment));
                    ways.push(self.circuit.and(conditions));
                }
                !self.circuit.or(ways)
            }
        }
    }

    fn atom(&mut self, predicate: Predicate, states: Vec<usize>) -> Lit {
        let key = (predicate, states);
        if let Some(&known) = self.atoms.get(&key) {
            return known;
        }
        let lit = match &self.signature.symbol(predicate).definition {
            Some(body) => {
                self.literal(body, std::array::from_fn(|index| key.1.get(index).copied().unwrap_or(0)))
            }
            None => self.circuit.variable(),
        };
        self.atoms.insert(key, lit);
        lit
    }

    /// Each choice of states for the `bound` variables, with the literals that say that these exist.
    fn assignments(&self, bound: &[Variable], outer: Assignment) -> Vec<(Vec<Lit>, Assignment)> {
        let mut choices = vec![(Vec::new(), outer)];
        for variable in bound {
            for (conditions, mut assignment) in std::mem::take(&mut choices) {
                for (state, &exists) in self.domains[variable.operand].exists.iter().enumerate() {
                    assignment[variable.index] = state;
                    choices.push(([&conditions[..], &[exists]].concat(), assignment));
                }
            }
        }
        choices
    }

    /// The states that the terms may stand for, each choice with the literals under which they do.
    fn values(&self, terms: &[Term], assignment: Assignment) -> Vec<(Vec<Lit>, Vec<usize>)> {
        let mut choices = vec![(Vec::new(), Vec::new())];
        for term in terms {
            let own = self.value(term, assignment).1;
            for (conditions, states) in std::mem::take(&mut choices) {
                for (more, state) in &own {
                    choices.push(([&conditions[..], more].concat(), [&states[..], &[*state]].concat()));
                }
            }
        }
        choices
    }

    /// The operand of a term, and the same for it alone.
    fn value(&self, term: &Term, assignment: Assignment) -> (usize, Vec<(Vec<Lit>, usize)>) {
        match term {
            Term::Variable(variable) => (variable.operand, vec![(Vec::new(), assignment[variable.index])]),
            Term::Named { operand, index } => (*operand, vec![(Vec::new(), *index)]),
            Term::Next(inner) => {
                let (operand, sources) = self.value(inner, assignment);
                let mut targets = Vec::new();
                for (conditions, source) in sources {
                    for (target, &moves) in self.domains[operand].next[source].iter().enumerate() {
                        targets.push(([&conditions[..], &[moves]].concat(), target));
                    }
                }
                (operand, targets)
            }
        }
    }
}
