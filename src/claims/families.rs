//! Checks the witnesses that a claim spells out, size by size and without a search.

use super::claim::{Cell, Claim, ClaimError, Family, all_hold};
use crate::notation::{Instance, InstanceError};
use crate::problem::assignment;
use crate::proof::Proof;
use crate::support::limits::Limit;
use crate::witness::{FastEvaluator, Witness, WitnessError};

/// Families are checked to this size whatever the size of the searches, at each cell that [`is_quick`].
pub const UP_TO: usize = 16;
/// A family without a proof is followed along m = n up to this size.
pub const SCAN_TO: usize = 128;
const QUICK: usize = 1 << 16;

/// Whether all that the claim asks of a witness at this cell is small enough to compute at once.
pub fn is_quick(cell: &Cell) -> bool {
    cell.bound <= QUICK && cell.problem.also().iter().all(|also| also.target <= QUICK)
}

/// What became of all the families of a claim.
#[derive(Clone, Debug, Default)]
pub struct FamilyCheck {
    /// The largest size at which a family gives the bound.
    pub up_to: Option<usize>,
    /// The failures, smallest first.
    pub failed: Vec<FamilyFailure>,
    /// Whether a limit left cells unchecked.
    pub cut_short: bool,
    /// A proof that one family reaches the bound from some size on. There is none if a family fails.
    pub proof: Option<Proof>,
}

/// A place at which a family does not do what its claim says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FamilyFailure {
    /// m, n and the parameters.
    pub variables: Vec<(char, usize)>,
    pub reason: String,
}

impl FamilyFailure {
    /// As in "m = 3, n = 4, k = 1".
    pub fn place(&self) -> String {
        assignment(&self.variables)
    }

    /// The larger of m and n.
    pub(super) fn size(&self) -> Option<usize> {
        self.variables.iter().filter(|(name, _)| "mn".contains(*name)).map(|&(_, states)| states).max()
    }
}

/// The members of a claim's families at one cell. Trouble with one family hides no other.
#[derive(Default)]
pub struct Members {
    /// Those in the claim's class and over its alphabet, whatever their value.
    pub witnesses: Vec<Witness>,
    /// Whether one of them does all that the claim says.
    pub passed: bool,
    pub failures: Vec<FamilyFailure>,
    /// What kept a family from being checked.
    pub limit: Option<Limit>,
    /// Whether the limit came in the full check of a member that screening found at fault.
    pub has_suspect: bool,
    /// A family's range has no value here.
    pub fault: Option<ClaimError>,
}

/// How the members of a family are checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scrutiny {
    /// As any witness is, so that they may be cached, saved and printed.
    Full,
    /// By the fast evaluator, and in full only if that finds something new against the claim or the family.
    Screening(Established),
}

/// What a member that was checked in full has shown already, so that further ones need not be.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Established {
    pub family_fails: bool,
    /// At the size in question or a smaller one.
    pub claim_is_refuted: bool,
}

/// Checks each family of `claim` whose range has `cell`.
pub fn members(claim: &Claim, cell: &Cell, scrutiny: Scrutiny, evaluator: &mut dyn FastEvaluator) -> Members {
    let mut members = Members::default();
    for family in &claim.families {
        match all_hold(&family.range, &cell.variables) {
            Ok(true) => {}
            Ok(false) => continue,
            Err(error) => {
                members.fault = Some(claim.fault(error));
                continue;
            }
        }
        let mut is_suspect = false;
        let reason = match member(family, cell, scrutiny, &mut is_suspect, evaluator) {
            Ok(witness) => {
                let reason = mismatch(&witness, cell);
                members.passed |= reason.is_none();
                members.witnesses.push(witness);
                reason
            }
            Err(WitnessError::Limit(limit)) => {
                members.limit = Some(limit);
                members.has_suspect |= is_suspect;
                None
            }
            Err(fault) => Some(fault.to_string()),
        };
        members
            .failures
            .extend(reason.map(|reason| FamilyFailure { variables: cell.variables.clone(), reason }));
    }
    members
}

/// How a member of a family differs from what the claim says at `cell`, if it does.
pub fn mismatch(witness: &Witness, cell: &Cell) -> Option<String> {
    let (value, letters) = (witness.value(), witness.letters());
    if value < cell.bound || (value > cell.bound && cell.relation.is_upper()) {
        return Some(format!("{} is {value}, not {}", cell.problem.measure(), cell.bound));
    }
    match (cell.letters, cell.only_letters) {
        (Some(most), _) if letters > most => Some(wrong_alphabet(letters, most)),
        (_, Some(only)) if letters != only => Some(wrong_alphabet(letters, only)),
        _ => None,
    }
}

pub fn wrong_alphabet(letters: impl std::fmt::Display, claimed: impl std::fmt::Display) -> String {
    format!("its alphabet has size {letters}, not {claimed}")
}

/// Sets `is_suspect` if screening finds something against the member.
fn member(
    family: &Family,
    cell: &Cell,
    scrutiny: Scrutiny,
    is_suspect: &mut bool,
    evaluator: &mut dyn FastEvaluator,
) -> Result<Witness, WitnessError> {
    let stop = evaluator.limits().stop;
    stop.check()?;
    let instance = family.pattern.instantiate_over(&cell.variables, cell.problem.is_unrestricted(), &stop);
    let Instance { alphabet, operands } = instance.map_err(|error| match error {
        InstanceError::Undefined(cause) => WitnessError::Malformed(cause),
        InstanceError::TooLarge => Limit::Budget.into(),
        InstanceError::Limit(limit) => limit.into(),
    })?;
    if let Some(only) = cell.only_letters
        && only != alphabet.len()
    {
        return Err(WitnessError::Malformed(wrong_alphabet(alphabet.len(), only)));
    }
    if let Scrutiny::Screening(known) = scrutiny {
        let screened = Witness::screen(&cell.problem, alphabet.clone(), operands.clone(), evaluator);
        let (fails, refutes) = match &screened {
            Ok(witness) => (mismatch(witness, cell).is_some(), cell.is_refuted_by(witness)),
            Err(WitnessError::Limit(_)) => (false, false),
            Err(_) => (true, false),
        };
        *is_suspect = (fails && !known.family_fails) || (refutes && !known.claim_is_refuted);
        if !*is_suspect {
            return screened;
        }
    }
    Witness::check_named(&cell.problem, alphabet, operands, evaluator)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::Catalogue;
    use crate::evaluate::Evaluator;
    use crate::support::limits::Stop;

    #[test]
    fn a_counterexample_that_is_screened_is_checked_in_full() {
        let text = "format = 'kappasat-claims'\nversion = 1\n[[claim]]\nid = 'x'\nclass = 'left'\nop = 'square'\n\
                    bound = 'min(2n-1,9)'\n[[claim.family]]\npattern = 'a: (0→...→n-1); final: n-1'";
        let claim = &crate::claims::file::parse(text).unwrap().claims[0];
        for (n, is_counterexample) in [(5, false), (6, true)] {
            let cell = claim.cells_at(n, n, &Stop::default()).next().unwrap().unwrap();
            let witness = &members(
                claim,
                &cell,
                Scrutiny::Screening(Established::default()),
                &mut Evaluator::default(),
            )
            .witnesses[0];
            assert_eq!((witness.kappa(), cell.is_refuted_by(witness)), (2 * n - 1, is_counterexample));
            assert_eq!(witness.trusts_fast_evaluator(), !is_counterexample);
            for (claim_is_refuted, is_screened) in [(false, !is_counterexample), (true, true)] {
                let scrutiny = Scrutiny::Screening(Established { family_fails: true, claim_is_refuted });
                let witness = &members(claim, &cell, scrutiny, &mut Evaluator::default()).witnesses[0];
                assert_eq!(witness.trusts_fast_evaluator(), is_screened);
            }
        }
    }

    #[test]
    fn every_family_of_the_catalogue_reaches_its_bound_far_past_the_searches() {
        let (catalogue, stop) = (Catalogue::load(None).unwrap(), Stop::default());
        for claim in &catalogue.claims {
            if claim.families.is_empty() {
                assert!(!claim.id.starts_with("thm") || claim.id.contains("empty-word"), "{}", claim.id);
                continue;
            }
            let (mut up_to, evaluator) = (None, &mut Evaluator::default());
            let cells = (1..=UP_TO).flat_map(|size| claim.cells_of_size(size, &stop)).map(Result::unwrap);
            for cell in cells.filter(is_quick) {
                let Members { passed, failures, limit, fault, .. } =
                    members(claim, &cell, Scrutiny::Screening(Established::default()), evaluator);
                assert!(
                    failures.is_empty() && limit.is_none() && fault.is_none(),
                    "{}: {failures:?}",
                    claim.id
                );
                up_to = up_to.max(passed.then(|| cell.size()));
            }
            assert_eq!(up_to, Some(if claim.id == "thm18" { 4 } else { UP_TO }), "{}", claim.id);
        }
    }
}
