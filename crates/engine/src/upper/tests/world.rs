//! The meaning of the first-order formulas on concrete operands, from the definitions.

use std::collections::{HashMap, HashSet};

use kappasat_check::upper::argument::Sort;
use kappasat_check::upper::logic::{Formula, Predicate, Signature, Term, VARIABLES};
use kappasat_check::upper::operand::Shape;

use crate::automata::{Dfa, Special};

pub struct World<'a> {
    pub signature: &'a Signature,
    pub shapes: &'a [Shape],
    pub operands: &'a [Dfa],
    pub letter: usize,
    /// The members of each unknown part, as a mask. For the acceptance bit it is 0 or 1.
    pub parts: HashMap<Predicate, u32>,
}

/// The pairs of states to which words lead from `start`.
fn pairs(
    first: &Dfa,
    second: &Dfa,
    start: impl IntoIterator<Item = (usize, usize)>,
) -> HashSet<(usize, usize)> {
    let mut stack = Vec::from_iter(start);
    let mut seen = HashSet::new();
    while let Some((p, q)) = stack.pop() {
        if seen.insert((p, q)) {
            stack.extend((0..first.letters()).map(|x| (first.next(p, x), second.next(q, x))));
        }
    }
    seen
}

pub fn named_state(dfa: &Dfa, sort: Sort) -> usize {
    let special = |special: Special| special.state_in(dfa).expect("a member has its special states");
    match sort {
        Sort::Initial => dfa.initial(),
        Sort::Empty => special(Special::Empty),
        Sort::EmptyWord => special(Special::EmptyWord),
        Sort::SigmaPlus => special(Special::SigmaPlus),
        Sort::SigmaStar => special(Special::SigmaStar),
        Sort::AfterA => dfa.next(dfa.initial(), 0),
        Sort::AfterB => dfa.next(dfa.initial(), 1),
        other => panic!("{other:?} is no state"),
    }
}

impl World<'_> {
    pub fn holds(&self, sentence: &Formula) -> bool {
        self.value(sentence, [0; VARIABLES])
    }

    pub fn members(&self, set: Predicate) -> u32 {
        let states = self.operands[self.signature.symbol(set).operand].states();
        (0..states).filter(|&q| self.atom(set, &[q])).map(|q| 1 << q).sum()
    }

    fn value(&self, formula: &Formula, values: [usize; VARIABLES]) -> bool {
        match formula {
            Formula::Equal(a, b) => self.state(a, values) == self.state(b, values),
            Formula::Holds(predicate, arguments) => self.atom(
                *predicate,
                &arguments.iter().map(|term| self.state(term, values).1).collect::<Vec<_>>(),
            ),
            Formula::Not(inner) => !self.value(inner, values),
            Formula::And(parts) => parts.iter().all(|part| self.value(part, values)),
            Formula::ForAll(bound, body) => {
                let states = self.operands[bound[0].operand].states();
                (0..states.pow(bound.len() as u32)).all(|mut choice| {
                    let mut values = values;
                    for variable in bound {
                        values[variable.index] = choice % states;
                        choice /= states;
                    }
                    self.value(body, values)
                })
            }
        }
    }

    /// The operand and the state.
    fn state(&self, term: &Term, values: [usize; VARIABLES]) -> (usize, usize) {
        match *term {
            Term::Variable(variable) => (variable.operand, values[variable.index]),
            Term::Named { operand, index } => {
                (operand, named_state(&self.operands[operand], self.shapes[operand].named[index].sorts[0]))
            }
            Term::Next(ref inner) => {
                let (operand, state) = self.state(inner, values);
                (operand, self.operands[operand].next(state, self.letter))
            }
        }
    }

    fn atom(&self, predicate: Predicate, states: &[usize]) -> bool {
        let symbol = self.signature.symbol(predicate);
        if let Some(body) = &symbol.definition {
            return self.value(body, std::array::from_fn(|index| states.get(index).copied().unwrap_or(0)));
        }
        let dfa = &self.operands[symbol.operand];
        let other = || &self.operands[symbol.name[symbol.name.len() - 1..].parse::<usize>().unwrap()];
        match (symbol.name.as_str(), states) {
            ("final", &[q]) => dfa.is_final(q),
            ("included", &[p, q]) => {
                pairs(dfa, dfa, [(p, q)]).iter().all(|&(p, q)| !dfa.is_final(p) || dfa.is_final(q))
            }
            ("disjoint", &[p, q]) => {
                !pairs(dfa, dfa, [(p, q)]).iter().any(|&(p, q)| dfa.is_final(p) && dfa.is_final(q))
            }
            ("rejecting-sink", &[q]) => dfa.is_sink(q) && !dfa.is_final(q),
            (name, &[q]) if name.starts_with("entered") => {
                let reached = pairs(dfa, other(), [(dfa.initial(), other().initial())]);
                reached.iter().any(|&(p, r)| p == q && other().is_final(r))
            }
            (name, &[q]) if name.starts_with("continued") => {
                let after_a_letter =
                    (0..dfa.letters()).map(|x| (dfa.next(q, x), other().next(other().initial(), x)));
                pairs(dfa, other(), after_a_letter)
                    .iter()
                    .any(|&(p, r)| dfa.is_final(p) && other().is_final(r))
            }
            _ => self.parts[&predicate] >> states.first().unwrap_or(&0) & 1 == 1,
        }
    }
}
