//! The atoms from which an invariant is made. The plainer ones come first, and are preferred.

use kappasat_check::upper::Setting;
use kappasat_check::upper::argument::{Atom, Sort};

use crate::automata::Relation;
use crate::proof::check::{Kind, Part, Set};

/// Each further atom can double the number of valuations, so the second vocabulary waits for the first to fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    /// Atoms about one part.
    Basic,
    /// Also those that compare two parts, and whether an operand has a final state that is not named.
    Full,
}

/// The first is [`Atom::Accepts`].
pub fn atoms(setting: &Setting, vocabulary: Vocabulary) -> Vec<Atom> {
    let parts = &setting.construction.parts;
    let mut atoms = vec![Atom::Accepts];
    for part in parts {
        atoms.extend(atoms_of_part(setting, part, vocabulary));
    }
    for shape in &setting.shapes {
        let undecided = shape.named.iter().filter(|named| named.is_final.is_none());
        atoms.extend(undecided.map(|named| Atom::SomeFinal(shape.index, named.sorts[0])));
        if vocabulary == Vocabulary::Full && shape.others_final.is_none() {
            atoms.push(Atom::SomeFinal(shape.index, Sort::OtherFinal));
        }
    }
    for (index, first) in parts.iter().enumerate().filter(|_| vocabulary == Vocabulary::Full) {
        for second in &parts[index + 1..] {
            let are_comparable = first.operand == second.operand
                && first.next.has_preimage() == second.next.has_preimage()
                && ![first.kind, second.kind].contains(&Kind::Flag);
            if !are_comparable {
                continue;
            }
            let (a, b) = (first.slot, second.slot);
            atoms.extend([Atom::Meet(a, b), Atom::Exceeds(b, a)]);
            match setting.shapes[first.operand].class.structure().relation {
                Relation::None => {}
                Relation::Order { .. } => atoms.extend([Atom::Below(a, b), Atom::Below(b, a)]),
                Relation::Apart(_) => atoms.push(Atom::Disjoint(a, b)),
            }
        }
    }
    atoms
}

fn atoms_of_part(setting: &Setting, part: &Part, vocabulary: Vocabulary) -> Vec<Atom> {
    let shape = &setting.shapes[part.operand];
    let slot = part.slot;
    if part.kind == Kind::Flag {
        return vec![Atom::Has(slot, Sort::Any), Atom::Has(slot, Sort::NonInitial)];
    }
    let mut sorts = vec![Sort::Any];
    sorts.extend(shape.named.iter().map(|named| named.sorts[0]));
    sorts.extend([Sort::Final, Sort::NonInitial, Sort::Other]);
    if shape.others_final.is_none() {
        sorts.extend([Sort::OtherFinal, Sort::OtherNonFinal]);
    }
    let mut atoms: Vec<Atom> = sorts.into_iter().map(|sort| Atom::Has(slot, sort)).collect();
    atoms.push(Atom::HasTwo(slot, Sort::Any));
    if part.kind != Kind::Set {
        return atoms;
    }
    atoms.push(Atom::HasTwo(slot, Sort::Other));
    let is_backward = part.next.has_preimage();
    if is_backward || matches!(part.initial, Set::Complement(..)) {
        atoms.extend([Sort::Any, Sort::Final, Sort::Other].map(|sort| Atom::Lacks(slot, sort)));
    }
    match shape.class.structure().relation {
        Relation::Order { .. } if is_backward => atoms.push(Atom::UpwardClosed(slot)),
        Relation::Apart(_) if is_backward => atoms.push(Atom::PairwiseOverlapping(slot)),
        Relation::Apart(_) if vocabulary == Vocabulary::Full => atoms.push(Atom::PairwiseDisjoint(slot)),
        _ => {}
    }
    atoms
}
