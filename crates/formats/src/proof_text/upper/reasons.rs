//! The facts and clauses that each step of a proof rests on, by their labels.

use indexmap::IndexSet;
use kappasat_check::upper::argument::{Argument, Atom};
use kappasat_check::upper::axioms::Axiom;
use kappasat_check::upper::tuples::Premise;
use kappasat_check::upper::{Rejection, Setting, Step};
use kappasat_engine::upper::needed_premises;

use super::words::{Words, listed};
use crate::support::limits::Limits;

pub struct Reasons {
    steps: Vec<(Step, IndexSet<Premise>)>,
    pub axioms: IndexSet<(usize, Axiom)>,
    /// Those of them that are stated as facts, in the order of their labels.
    pub labelled: IndexSet<(usize, Axiom)>,
    /// The number of clauses that are stated.
    clauses: usize,
    pub speaks_of_inclusion: bool,
    pub speaks_of_disjointness: bool,
}

impl Reasons {
    pub fn new(setting: &Setting, argument: &Argument, limits: &Limits) -> Result<Reasons, Rejection> {
        let steps = needed_premises(setting, argument, limits)?;
        let mut axioms = IndexSet::new();
        for premise in steps.iter().flat_map(|(_, premises)| premises) {
            if let &Premise::Axiom(operand, axiom) = premise {
                axioms.insert((operand, axiom));
            }
        }
        axioms.sort_by_key(|&(operand, axiom)| (operand, axiom as usize));
        let words = Words { setting, writing: None };
        let mut labelled = axioms.clone();
        labelled.retain(|&(operand, axiom)| words.axiom(&setting.shapes[operand], axiom).is_some());
        let has = |wanted: fn(Atom) -> bool| argument.literals().iter().any(|literal| wanted(literal.atom));
        Ok(Reasons {
            steps,
            axioms,
            labelled,
            clauses: argument.invariant.len(),
            speaks_of_inclusion: !argument.maximal.is_empty()
                || has(|atom| matches!(atom, Atom::Below(..) | Atom::UpwardClosed(_))),
            speaks_of_disjointness: has(|atom| {
                matches!(atom, Atom::Disjoint(..) | Atom::PairwiseDisjoint(_) | Atom::PairwiseOverlapping(_))
            }),
        })
    }

    pub fn label(&self, premise: Premise) -> Option<String> {
        match premise {
            Premise::Axiom(operand, axiom) => {
                Some(format!("({})", char::from(b'a' + self.labelled.get_index_of(&(operand, axiom))? as u8)))
            }
            Premise::Clause(number) if number <= self.clauses => Some(format!("({number})")),
            Premise::Clause(_) | Premise::Given => None,
        }
    }

    /// As in " by (a) and (2)", for the steps that are `wanted`. It is empty if they need nothing that has a label.
    pub fn by(&self, wanted: impl Fn(Step) -> bool) -> String {
        let premises = self.steps.iter().filter(|(step, _)| wanted(*step)).flat_map(|(_, premises)| premises);
        let mut labels: Vec<String> = premises.filter_map(|&premise| self.label(premise)).collect();
        labels
            .sort_by_key(|label| (label.contains(|c: char| c.is_ascii_digit()), label.len(), label.clone()));
        labels.dedup();
        if labels.is_empty() { String::new() } else { format!(" by {}", listed(&labels, "and")) }
    }
}
