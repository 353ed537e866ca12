//! The first-order steps of a proof. Each speaks of one tuple or two, and of one letter.

use super::argument::{Argument, SpecialTuples};
use super::logic::{Formula, Signature, all};
use super::rejection::Step;
use super::setting::Setting;
use super::tuples::{Premise, Translation};

/// Goals that must each follow from the same assumptions.
pub struct Lemma {
    pub signature: Signature,
    pub assumptions: Vec<(Premise, Formula)>,
    pub goals: Vec<(Step, Formula)>,
}

impl Lemma {
    fn new(
        mut translation: Translation,
        mut assumptions: Vec<(Premise, Formula)>,
        goals: Vec<(Step, Formula)>,
    ) -> Lemma {
        assumptions.extend(translation.axioms());
        Lemma { signature: translation.signature, assumptions, goals }
    }
}

/// All the steps of a validated argument but the count.
pub fn lemmas(setting: &Setting, argument: &Argument) -> Vec<Lemma> {
    let mut lemmas = merging_lemmas(setting, argument);
    lemmas.push(initiation(Translation::new(setting, argument)));
    lemmas.push(consecution(Translation::new(setting, argument)));
    lemmas
}

/// The steps that show that a merged tuple accepts the same words as the tuple that it stands for.
pub fn merging_lemmas(setting: &Setting, argument: &Argument) -> Vec<Lemma> {
    if argument.merges.is_empty() && argument.maximal.is_empty() {
        return Vec::new();
    }
    vec![
        merged_is_alike(Translation::new(setting, argument)),
        bisimulation(Translation::new(setting, argument)),
    ]
}

/// Each tuple is like its merged tuple, and both accept or both reject.
fn merged_is_alike(mut translation: Translation) -> Lemma {
    let tuple = translation.unknown("");
    let merged = translation.merged(&tuple);
    let mut goals = translation.are_alike(&tuple, &merged);
    goals.push(tuple.accepts.iff(merged.accepts));
    Lemma::new(translation, Vec::new(), goals.into_iter().map(|goal| (Step::Merged, goal)).collect())
}

/// A letter takes like tuples to like tuples, of which both accept or both reject. By induction on the
/// word, like tuples accept the same non-empty words.
fn bisimulation(mut translation: Translation) -> Lemma {
    let first = translation.unknown("-1");
    let second = translation.unknown("-2");
    let assumptions = vec![(Premise::Given, all(translation.are_alike(&first, &second)))];
    let first = translation.successor(&first);
    let second = translation.successor(&second);
    let mut goals = translation.are_alike(&first, &second);
    goals.push(first.accepts.iff(second.accepts));
    Lemma::new(translation, assumptions, goals.into_iter().map(|goal| (Step::Bisimulation, goal)).collect())
}

/// The merged initial tuple satisfies the invariant.
fn initiation(mut translation: Translation) -> Lemma {
    let initial = translation.initial();
    let initial = translation.merged(&initial);
    let mut goals = Vec::new();
    for (index, clause) in translation.setting.invariant(translation.argument).iter().enumerate() {
        goals.push((Step::Initial(index + 1), translation.clause(clause, &initial)));
    }
    Lemma::new(translation, Vec::new(), goals)
}

/// If a tuple satisfies the invariant, so does its merged successor. If it is also taken for a special
/// quotient, it accepts as that does, and its merged successor is taken for that quotient's successor.
fn consecution(mut translation: Translation) -> Lemma {
    let before = translation.unknown_merged();
    let after = translation.successor(&before);
    let after = translation.merged(&after);
    let mut assumptions = Vec::new();
    let mut goals = Vec::new();
    for (index, clause) in translation.setting.invariant(translation.argument).iter().enumerate() {
        assumptions.push((Premise::Clause(index + 1), translation.clause(clause, &before)));
        goals.push((Step::Kept(index + 1), translation.clause(clause, &after)));
    }
    for special in SpecialTuples::ALL {
        for cube in translation.argument.special.of(special) {
            let behaves = before.accepts.clone().is(special.is_final())
                & translation.is_special(special.next(), &after);
            goals.push((Step::Special(special), translation.cube(cube, &before).implies(behaves)));
        }
    }
    Lemma::new(translation, assumptions, goals)
}
