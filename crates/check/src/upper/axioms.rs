//! The axioms: formulas that hold of the minimal DFA of every operand, with any one of its letters.
//!
//! docs/upper-bounds.md gives the reason for each, and a test holds each to members of every class.

use super::argument::Sort;
use super::logic::{Formula, Signature, Term, any, equal, exists, for_all, next, variables};
use super::operand::{Shape, Size};
use crate::automata::{Arrows, Class, Relation, Side};

/// The name of an axiom, or of a few that belong together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axiom {
    /// The named states differ, are final as is known, and the special ones have their successors.
    Named,
    HasFinal,
    OthersFinal,
    /// There is no state that is not named, or only one.
    FewStates,
    TwoLetters,
    NonReturning,
    ReturnsOnlyByLoops,
    NoLoops,
    Permutation,
    /// What is true of inclusion in any minimal DFA.
    Inclusion,
    /// The initial state's language is the least, or the greatest.
    InitialIsExtreme,
    /// No letter makes a language smaller, or none makes one larger.
    Monotone,
    /// What is true of disjointness in any minimal DFA.
    Disjointness,
    InitialIsDisjoint,
}

/// The relations between the languages of two states of which an argument speaks.
#[derive(Clone, Copy, Debug)]
pub struct Relations {
    pub inclusion: bool,
    pub disjointness: bool,
}

type Axioms = Vec<(Axiom, Formula)>;

impl Shape {
    /// Those of a relation that is not in use are left out, as they could only slow a solver down. Disjointness
    /// serves the suffix-free classes, and inclusion the others.
    pub fn axioms(&self, relations: Relations, signature: &mut Signature) -> Axioms {
        let mut axioms = self.axioms_of_states(signature);
        axioms.extend(self.axioms_of_transitions(signature));
        let is_free = matches!(self.class.structure().relation, Relation::Apart(_));
        if relations.inclusion && !is_free {
            axioms.extend(self.axioms_of_inclusion(signature));
        }
        if relations.disjointness && is_free {
            axioms.extend(self.axioms_of_disjointness(signature));
        }
        axioms
    }

    fn axioms_of_states(&self, signature: &mut Signature) -> Axioms {
        let [x, y, _] = variables(self.index);
        let finals = self.finals(signature);
        let mut axioms = Vec::new();
        for (index, named) in self.named.iter().enumerate() {
            for earlier in 0..index {
                axioms.push((Axiom::Named, !equal(self.term(earlier), self.term(index))));
            }
            if let Some(is_final) = named.is_final {
                axioms.push((Axiom::Named, finals.has(self.term(index)).is(is_final)));
            }
            if let Some(special) = named.special {
                axioms
                    .push((Axiom::Named, self.is(special.next().into(), next(self.term(index)), signature)));
            }
        }
        if self.named.iter().all(|named| named.is_final != Some(true)) {
            axioms.push((Axiom::HasFinal, exists([x], finals.has(x))));
        }
        let [x_is_other, y_is_other] = [x, y].map(|state| self.is(Sort::Other, state, signature));
        if let Some(is_final) = self.others_final {
            axioms.push((
                Axiom::OthersFinal,
                for_all([x], x_is_other.clone().implies(finals.has(x).is(is_final))),
            ));
        }
        if self.size == Size::Exactly(self.named.len()) {
            axioms.push((Axiom::FewStates, for_all([x], !x_is_other)));
        } else if self.size == Size::Exactly(self.named.len() + 1) {
            axioms.push((Axiom::FewStates, for_all([x, y], (x_is_other & y_is_other).implies(equal(x, y)))));
        }
        axioms
    }

    fn axioms_of_transitions(&self, signature: &mut Signature) -> Axioms {
        let [x, y, _] = variables(self.index);
        let enters_start = equal(next(x), self.term(0));
        let mut axioms = match self.class.structure().arrows {
            Arrows::Anywhere => Vec::new(),
            Arrows::AvoidStart => vec![(Axiom::NonReturning, for_all([x], !enters_start))],
            Arrows::Rise => {
                vec![(Axiom::ReturnsOnlyByLoops, for_all([x], enters_start.implies(equal(x, self.term(0)))))]
            }
            Arrows::RiseStrictly => vec![
                (Axiom::NonReturning, for_all([x], !enters_start)),
                (Axiom::NoLoops, for_all([x], equal(next(x), x).implies(self.is(Sort::Empty, x, signature)))),
            ],
            Arrows::Permute => vec![
                (Axiom::Permutation, for_all([x, y], equal(next(x), next(y)).implies(equal(x, y)))),
                (Axiom::Permutation, for_all([x], exists([y], equal(next(y), x)))),
            ],
        };
        if self.position(Sort::AfterA).is_some() {
            let choices =
                [Sort::AfterA, Sort::AfterB].map(|sort| self.is(sort, next(self.term(0)), signature));
            axioms.push((Axiom::TwoLetters, any(choices)));
        }
        axioms
    }

    fn axioms_of_inclusion(&self, signature: &mut Signature) -> Axioms {
        let [x, y, z] = variables(self.index);
        let finals = self.finals(signature);
        let included = self.included(signature);
        let mut general = vec![
            for_all([x], included.relates(x, x)),
            for_all([x, y], (included.relates(x, y) & included.relates(y, x)).implies(equal(x, y))),
            for_all(
                [x, y, z],
                (included.relates(x, y) & included.relates(y, z)).implies(included.relates(x, z)),
            ),
            for_all([x, y], included.relates(x, y).implies(included.relates(next(x), next(y)))),
            for_all([x, y], (included.relates(x, y) & finals.has(x)).implies(finals.has(y))),
        ];
        general.extend(self.state(Sort::Empty).map(|least| for_all([x], included.relates(least, x))));
        general
            .extend(self.state(Sort::SigmaStar).map(|greatest| for_all([x], included.relates(x, greatest))));
        let mut axioms: Axioms = general.into_iter().map(|formula| (Axiom::Inclusion, formula)).collect();
        let structure = self.class.structure();
        if let Relation::Order { finals_rise: is_ideal } = structure.relation {
            let precedes =
                |a: Term, b: Term| if is_ideal { included.relates(a, b) } else { included.relates(b, a) };
            axioms.push((Axiom::InitialIsExtreme, for_all([x], precedes(self.term(0), x.into()))));
            if structure.arrows == Arrows::Rise {
                axioms.push((Axiom::Monotone, for_all([x], precedes(x.into(), next(x)))));
            }
        }
        axioms
    }

    fn axioms_of_disjointness(&self, signature: &mut Signature) -> Axioms {
        let [x, y, _] = variables(self.index);
        let finals = self.finals(signature);
        let disjoint = self.disjoint(signature);
        let mut general = vec![
            for_all([x, y], disjoint.relates(x, y).implies(disjoint.relates(y, x))),
            for_all([x, y], disjoint.relates(x, y).implies(disjoint.relates(next(x), next(y)))),
            for_all([x, y], !(disjoint.relates(x, y) & finals.has(x) & finals.has(y))),
        ];
        if let Some(empty) = self.state(Sort::Empty) {
            general.push(for_all([x], disjoint.relates(empty.clone(), x)));
            general.push(for_all([x], disjoint.relates(x, x).implies(equal(x, empty))));
        }
        let mut axioms: Axioms = general.into_iter().map(|formula| (Axiom::Disjointness, formula)).collect();
        if self.class.is_within(Class::Free(Side::Left)) {
            let is_apart = equal(x, self.term(0)) | disjoint.relates(self.term(0), x);
            axioms.push((Axiom::InitialIsDisjoint, for_all([x], is_apart)));
        }
        axioms
    }
}
