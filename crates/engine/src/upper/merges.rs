//! Finds the merges that keep the language of every tuple, by trying each at small sizes.

use kappasat_check::upper::Setting;
use kappasat_check::upper::argument::{Argument, Atom, Merge, Sort};
use kappasat_check::upper::steps::merging_lemmas;

use super::bounded::Bounded;
use crate::automata::Relation;
use crate::proof::check::Kind;
use crate::solver::{Backend, load};
use crate::support::limits::{Limit, Limits};

/// The merges worth trying, in the order in which they are applied.
fn candidates(setting: &Setting) -> Vec<Merge> {
    let parts = &setting.construction.parts;
    let has = |operand: usize, sort| setting.shapes[operand].position(sort).is_some();
    let mut merges = Vec::new();
    for part in parts {
        let remove = |sort| Merge::Remove { part: part.slot, sort, when: Vec::new() };
        let has = |sort| has(part.operand, sort);
        let is_set = part.kind == Kind::Set;
        if part.kind == Kind::Flag {
            merges.push(remove(Sort::Any));
            continue;
        }
        merges.extend(
            (has(Sort::SigmaPlus) || (has(Sort::EmptyWord) && !is_set)).then_some(Merge::Advance(part.slot)),
        );
        merges.extend((has(Sort::Empty) && part.kind != Kind::Number).then(|| remove(Sort::Empty)));
        merges.extend((has(Sort::EmptyWord) && is_set).then(|| remove(Sort::EmptyWord)));
        merges.extend((has(Sort::SigmaStar) && is_set).then_some(Merge::Absorb(part.slot)));
        merges.extend(part.next.has_preimage().then(|| remove(Sort::Initial)));
    }
    // A later part may accept all that an earlier one could still add.
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.kind != Kind::Flag) {
        for later in parts[index + 1..].iter().filter(|later| later.kind == Kind::Set) {
            for sort in [Sort::Any, Sort::SigmaStar] {
                if sort == Sort::Any || has(later.operand, sort) {
                    let when = vec![Atom::Has(later.slot, sort).is(true)];
                    merges.push(Merge::Remove { part: part.slot, sort: Sort::Any, when });
                }
            }
        }
    }
    merges
}

/// Whether the merging steps of `argument` hold for operands with about `others` states that are not named.
pub fn are_sound(
    setting: &Setting,
    argument: &Argument,
    others: usize,
    limits: &Limits,
) -> Result<bool, Limit> {
    let poll = |_| limits.stop.check();
    for lemma in merging_lemmas(setting, argument) {
        limits.stop.check()?;
        let mut bounded = Bounded::new(&lemma.signature, &setting.shapes, others, limits);
        lemma.assumptions.iter().for_each(|(_, assumption)| bounded.assert(assumption));
        let failures: Vec<_> = lemma.goals.iter().map(|(_, goal)| !bounded.sentence(goal)).collect();
        bounded.circuit.clause(failures);
        let mut solver = Backend::Varisat.start(&poll);
        load(&mut *solver, &bounded.circuit.cnf, 0, &poll)?;
        if solver.solve(&[])?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `argument` with as many merges as hold together. With `by_order`, the sets of states of an ordered
/// class also keep only their maximal states, and the result is `None` if there is no such set.
pub fn with_merges(
    setting: &Setting,
    mut argument: Argument,
    by_order: bool,
    others: usize,
    limits: &Limits,
) -> Result<Option<Argument>, Limit> {
    for part in &setting.construction.parts {
        let is_ordered =
            matches!(setting.shapes[part.operand].class.structure().relation, Relation::Order { .. });
        if by_order && is_ordered && part.kind == Kind::Set && !part.next.has_preimage() {
            argument.maximal.push(part.slot);
            if !are_sound(setting, &argument, others, limits)? {
                argument.maximal.pop();
            }
        }
    }
    if by_order && argument.maximal.is_empty() {
        return Ok(None);
    }
    let candidates = candidates(setting);
    let mut is_chosen = vec![false; candidates.len()];
    let chosen = |is_chosen: &[bool]| {
        (0..candidates.len()).filter(|&i| is_chosen[i]).map(|i| candidates[i].clone()).collect()
    };
    // One merge may hold only beside another, so go round until each has failed beside all that are chosen.
    let mut untried = candidates.len();
    for index in (0..candidates.len()).cycle() {
        if untried == 0 {
            break;
        }
        untried -= 1;
        if !is_chosen[index] {
            is_chosen[index] = true;
            argument.merges = chosen(&is_chosen);
            is_chosen[index] = are_sound(setting, &argument, others, limits)?;
            if is_chosen[index] {
                untried = candidates.len() - 1;
            }
        }
    }
    argument.merges = chosen(&is_chosen);
    Ok(Some(argument))
}
